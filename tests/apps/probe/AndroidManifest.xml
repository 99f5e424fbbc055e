<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.probe">
    <uses-permission android:name="android.permission.RECEIVE_BOOT_COMPLETED" />
    <application android:label="Probe">
        <receiver android:name=".Early" android:exported="false" android:directBootAware="true">
            <intent-filter>
                <action android:name="android.intent.action.LOCKED_BOOT_COMPLETED" />
            </intent-filter>
        </receiver>
        <receiver android:name=".Late" android:exported="false">
            <intent-filter>
                <action android:name="android.intent.action.LOCKED_BOOT_COMPLETED" />
                <action android:name="android.intent.action.BOOT_COMPLETED" />
            </intent-filter>
        </receiver>
        <receiver android:name=".Obedient" android:exported="true">
            <intent-filter android:priority="5">
                <action android:name="com.example.ORDER" />
            </intent-filter>
        </receiver>
        <activity android:name=".Main" android:exported="true" />
        <service android:name=".Listener" android:exported="true" />
        <provider
            android:name=".Inside"
            android:authorities="probe"
            android:exported="true"
            android:directBootAware="true" />
    </application>
</manifest>
