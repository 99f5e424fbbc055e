"""The device admin of the built-in scenarios."""

ADMIN_PACKAGE = "com.example.admin"
ADMIN = f"{ADMIN_PACKAGE}/.Admin"
ADMIN_MANIFEST = f"""\
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="{ADMIN_PACKAGE}">
  <application>
    <receiver android:name=".Admin" android:exported="true"
        android:permission="android.permission.BIND_DEVICE_ADMIN" />
  </application>
</manifest>
"""
