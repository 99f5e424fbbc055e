"""Small apps for the tests of profiles."""

from systemserver import Intent

ACTION = "android.intent.action."
CATEGORY = "android.intent.category."


def intent(name, **fields):
    return Intent(name if "." in name else ACTION + name, **fields)


def handles(wanted, *, default=True, priority=0):
    """A filter that the intent passes."""
    categories = {*wanted.categories, *([CATEGORY + "DEFAULT"] if default else [])}
    parts = [f'<action android:name="{wanted.action}"/>']
    parts += [f'<category android:name="{name}"/>' for name in sorted(categories)]
    if wanted.data:
        parts.append(f'<data android:scheme="{wanted.data.partition(":")[0]}"/>')
    if wanted.mime_type:
        parts.append(f'<data android:mimeType="{wanted.mime_type}"/>')
    return f'<intent-filter android:priority="{priority}">{"".join(parts)}</intent-filter>'


LAUNCHABLE = handles(intent("MAIN", categories=(CATEGORY + "LAUNCHER",)), default=False)


def activity(*filters, name=".Main", exported=True, permission=None):
    guard = f' android:permission="{permission}"' if permission else ""
    attributes = f'android:name="{name}" android:exported="{str(exported).lower()}"{guard}'
    return f"<activity {attributes}>{''.join(filters)}</activity>"


async def install(device, package, *activities, users=(0,), uses=(), system=False):
    """Returns its app id. Its label is the last word of its name."""
    permissions = "".join(f'<uses-permission android:name="{name}"/>' for name in uses)
    manifest = f"""
        <manifest xmlns:android="http://schemas.android.com/apk/res/android" package="{package}">
          {permissions}
          <application android:label="{package.rpartition(".")[2].title()}">
            {"".join(activities)}
          </application>
        </manifest>"""
    for user in users:
        await device.packages.install(manifest, user=user, system=system)
    return next(each.app_id for each in await device.packages.list() if each.name == package)
