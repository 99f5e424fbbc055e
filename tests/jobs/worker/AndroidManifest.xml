<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.worker">
  <uses-permission android:name="android.permission.RECEIVE_BOOT_COMPLETED" />
  <application>
    <service android:name=".Work" android:permission="android.permission.BIND_JOB_SERVICE" />
    <service android:name=".Plain" android:exported="true" />
  </application>
</manifest>
