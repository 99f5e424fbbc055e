<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.reminder">
    <uses-permission android:name="android.permission.POST_NOTIFICATIONS" />
    <application>
        <provider android:name=".Reminders" android:authorities="reminder" android:exported="true" />
    </application>
</manifest>
