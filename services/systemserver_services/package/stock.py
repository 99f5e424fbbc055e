"""The packages that every device has. None of them runs at boot."""

from typing import NamedTuple

from systemserver_binder.identity import LAUNCHER_UID, SHELL_UID, SYSTEM_UID

PLATFORM_PACKAGE = "android"

_SETTINGS = """
<manifest xmlns:android="http://schemas.android.com/apk/res/android" android:versionCode="35">
  <application android:label="Settings" android:directBootAware="true">
    <activity android:name=".Settings" android:exported="true">
      <intent-filter>
        <action android:name="android.intent.action.MAIN" />
        <category android:name="android.intent.category.DEFAULT" />
        <category android:name="android.intent.category.LAUNCHER" />
      </intent-filter>
      <intent-filter>
        <action android:name="android.settings.SETTINGS" />
        <category android:name="android.intent.category.DEFAULT" />
      </intent-filter>
    </activity>
    <activity android:name=".network.telephony.MobileNetworkActivity"
        android:label="Mobile network" android:exported="true">
      <intent-filter>
        <action android:name="android.settings.DATA_ROAMING_SETTINGS" />
        <action android:name="android.settings.NETWORK_OPERATOR_SETTINGS" />
        <category android:name="android.intent.category.DEFAULT" />
      </intent-filter>
    </activity>
  </application>
</manifest>
"""
_LAUNCHER = """
<manifest xmlns:android="http://schemas.android.com/apk/res/android" android:versionCode="35">
  <uses-permission android:name="android.permission.ACCESS_HIDDEN_PROFILES" />
  <uses-permission android:name="android.permission.MODIFY_QUIET_MODE" />
  <application android:label="Launcher3">
    <activity android:name=".Launcher" android:exported="true">
      <intent-filter>
        <action android:name="android.intent.action.MAIN" />
        <category android:name="android.intent.category.HOME" />
        <category android:name="android.intent.category.DEFAULT" />
      </intent-filter>
    </activity>
  </application>
</manifest>
"""


class StockPackage(NamedTuple):
    app_id: int
    path: str
    manifest: str = ""


STOCK_PACKAGES = {
    PLATFORM_PACKAGE: StockPackage(SYSTEM_UID, "/system/framework/framework-res.apk"),
    "com.android.settings": StockPackage(
        SYSTEM_UID, "/system_ext/priv-app/Settings/Settings.apk", _SETTINGS
    ),
    "com.android.systemui": StockPackage(SYSTEM_UID, "/system_ext/priv-app/SystemUI/SystemUI.apk"),
    "com.android.providers.settings": StockPackage(
        SYSTEM_UID, "/system/priv-app/SettingsProvider/SettingsProvider.apk"
    ),
    "com.android.shell": StockPackage(SHELL_UID, "/system/priv-app/Shell/Shell.apk"),
    "com.android.launcher3": StockPackage(
        LAUNCHER_UID, "/system_ext/priv-app/Launcher3/Launcher3.apk", _LAUNCHER
    ),
}
