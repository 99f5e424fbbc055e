"""The apps of the built-in scenarios. They are manifests alone, so they need no configuration."""

from systemserver_services.api.app_intents import Intent

APP = "com.example.mixed"
DAEMON = "com.example.daemon"
PING = "systemserver.mixed.PING"

_MANIFEST = """\
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="{package}">
  <uses-permission android:name="android.permission.RECEIVE_BOOT_COMPLETED" />
  <application android:persistent="{is_persistent}">
    <receiver android:name=".Early" android:exported="false" android:directBootAware="true">
      <intent-filter>
        <action android:name="android.intent.action.LOCKED_BOOT_COMPLETED" />
      </intent-filter>
    </receiver>
    <receiver android:name=".Late" android:exported="true">
      <intent-filter>
        <action android:name="android.intent.action.BOOT_COMPLETED" />
        <action android:name="{ping}" />
      </intent-filter>
    </receiver>
    <activity android:name=".Main" android:exported="true">
      <intent-filter>
        <action android:name="android.intent.action.MAIN" />
        <category android:name="android.intent.category.LAUNCHER" />
      </intent-filter>
    </activity>
    <service android:name=".Sync" android:exported="true" />
    <service android:name=".Chores" android:permission="android.permission.BIND_JOB_SERVICE" />
    <provider android:name=".Notes" android:authorities="{package}" android:exported="true" />
  </application>
</manifest>
"""


def manifest_of(package: str) -> str:
    is_persistent = str(package == DAEMON).lower()
    return _MANIFEST.format(package=package, is_persistent=is_persistent, ping=PING)


def activity_of(package: str) -> Intent:
    return Intent(component=f"{package}/.Main")


def service_of(package: str) -> Intent:
    return Intent(component=f"{package}/.Sync")


def job_service_of(package: str) -> str:
    return f"{package}/.Chores"
