"""Reading a text `AndroidManifest.xml`, as it is in a developer's source tree."""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from systemserver_protos import app_info_pb2
from systemserver_protos.app_info_pb2 import ComponentInfo
from systemserver_services.api.formats.text_files import TextError, decode_text
from systemserver_services.api.formats.xml_files import int_attribute, text_attribute
from systemserver_services.api.formats.xml_reading import fault_in, parse_text
from systemserver_services.package import manifest_values as values
from systemserver_services.package.permissions import Protection, protection_named

FILE_NAME = "AndroidManifest.xml"
MANIFEST_BYTES_MAX = 512 * 1024
SDK_VERSION = 35

_PACKAGE_NAME = re.compile(r"(?=.{,223}\Z)[A-Za-z]\w*(\.[A-Za-z]\w*)+", re.ASCII)
_CLASS_NAME = re.compile(r"[\w$]+(\.[\w$]+)*")
_KINDS = {
    "activity": app_info_pb2.COMPONENT_KIND_ACTIVITY,
    "activity-alias": app_info_pb2.COMPONENT_KIND_ACTIVITY,
    "receiver": app_info_pb2.COMPONENT_KIND_RECEIVER,
    "service": app_info_pb2.COMPONENT_KIND_SERVICE,
    "provider": app_info_pb2.COMPONENT_KIND_PROVIDER,
}
_REQUEST_TAGS = ("uses-permission", "uses-permission-sdk-23")
_BINARY_FORMS = {
    b"\x03\x00\x08\x00": "a compiled, binary manifest",
    b"ABX\x00": "binary XML",
    b"PK\x03\x04": "an APK or another archive",
}


@dataclass(frozen=True)
class Component:
    # Shared by every reader of the manifest, so it is never changed.
    info: ComponentInfo
    enabled: bool


@dataclass(frozen=True)
class Manifest:
    package: str
    label: str
    version_code: int
    version_name: str
    min_sdk: int
    target_sdk: int
    enabled: bool
    persistent: bool
    direct_boot_aware: bool
    components: tuple[Component, ...]
    requested_permissions: tuple[str, ...]
    declared_permissions: Mapping[str, Protection]
    # Set for a static overlay alone.
    overlay_target: str

    @property
    def authorities(self) -> list[str]:
        return [name for component in self.components for name in component.info.authorities]


def decode_manifest(content: bytes) -> str:
    """Raises `TextError`."""
    for magic, form in _BINARY_FORMS.items():
        if content.startswith(magic):
            raise TextError(f"it is {form}; give the text {FILE_NAME} of the app's source")
    if len(content) > MANIFEST_BYTES_MAX:
        raise TextError(f"it is larger than {MANIFEST_BYTES_MAX} bytes")
    return decode_text(content).replace("\r\n", "\n").replace("\r", "\n")


@functools.lru_cache(maxsize=1024)
def parse_manifest(text: str, default_package: str = "") -> Manifest:
    """Raises `TextError`. The default is for a manifest that leaves its name to Gradle."""
    root = parse_text(text, "manifest")
    package = _package_of(root, default_package)
    values.normalize(root, package)
    application = _sole(root, "application")
    sdk, overlay = _sole(root, "uses-sdk"), _sole(root, "overlay")
    label = values.label(application, package)
    is_static = values.boolean(overlay, "isStatic", False)
    return Manifest(
        package=package,
        label=label,
        version_code=values.number(root, "versionCode", 0),
        version_name=root.get("android:versionName", ""),
        min_sdk=_sdk_level(sdk, "minSdkVersion", 1),
        # Most source manifests leave it to Gradle, so Android's default of 1 would be wrong.
        target_sdk=_sdk_level(sdk, "targetSdkVersion", SDK_VERSION),
        enabled=values.boolean(application, "enabled", True),
        persistent=values.boolean(application, "persistent", False),
        direct_boot_aware=values.boolean(application, "directBootAware", False),
        components=_components(application, package, label),
        requested_permissions=_requested_permissions(root),
        declared_permissions=dict(
            _declaration(each, package) for each in root.findall("permission")
        ),
        overlay_target=text_attribute(overlay, "android:targetPackage") if is_static else "",
    )


def _package_of(root: Element, default: str) -> str:
    name = root.get("package", "").strip()
    if name in ("", values.APPLICATION_ID):
        if not _PACKAGE_NAME.fullmatch(default):
            remedy = 'add package="com.example.app", or give its directory such a name'
            raise fault_in(root, f"<manifest> names no package; {remedy}")
        return default
    if not _PACKAGE_NAME.fullmatch(name):
        raise fault_in(root, f"{name[:100]!r} is not a package's name, such as com.example.app")
    return name


def _sole(root: Element, tag: str) -> Element:
    first, *others = root.findall(tag) or [Element(tag)]
    if others:
        raise fault_in(others[0], f"there is more than one <{tag}>")
    return first


def _sdk_level(sdk: Element, name: str, default: int) -> int:
    is_codename = sdk.get(f"android:{name}", "").isalpha()
    return SDK_VERSION if is_codename else values.number(sdk, name, default)


def _requested_permissions(root: Element) -> tuple[str, ...]:
    names = (
        text_attribute(element, "android:name")
        for element in root
        if element.tag in _REQUEST_TAGS
        and values.number(element, "maxSdkVersion", SDK_VERSION) >= SDK_VERSION
    )
    return tuple(dict.fromkeys(names))


def _declaration(element: Element, package: str) -> tuple[str, Protection]:
    name = text_attribute(element, "android:name")
    level = element.get("android:protectionLevel", "normal")
    # Tools that decompile an APK leave the number.
    is_number = level[:1].isdecimal()
    protection = protection_named(
        int_attribute(element, "android:protectionLevel") if is_number else level
    )
    if protection is None:
        raise fault_in(element, f"{level[:50]!r} is not a protectionLevel")
    return package + name if name.startswith(".") else name, protection


def _components(application: Element, package: str, label: str) -> tuple[Component, ...]:
    inherited = ComponentInfo(
        label=label,
        direct_boot_aware=values.boolean(application, "directBootAware", False),
        permission=application.get("android:permission"),
    )
    found: dict[tuple[int, str], Component] = {}
    for element in (each for each in application if each.tag in _KINDS):
        is_alias = element.tag == "activity-alias"
        defaults = _alias_defaults(element, package, found) if is_alias else inherited
        info = _component_info(element, package, defaults)
        if (earlier := found.get((info.kind, info.name))) is not None:
            # The build merges two declarations of one class.
            earlier.info.filters.extend(info.filters)
        else:
            found[info.kind, info.name] = Component(info, values.boolean(element, "enabled", True))
    return tuple(found.values())


def _alias_defaults(
    alias: Element, package: str, earlier: Mapping[tuple[int, str], Component]
) -> ComponentInfo:
    name = _class_name(alias, "android:targetActivity", package)
    target = earlier.get((app_info_pb2.COMPONENT_KIND_ACTIVITY, name))
    if target is None:
        raise fault_in(alias, f"the target of <activity-alias>, {name}, is not declared above it")
    return ComponentInfo(
        label=target.info.label,
        direct_boot_aware=target.info.direct_boot_aware,
        alias_target=target.info.alias_target or name,
    )


def _component_info(element: Element, package: str, defaults: ComponentInfo) -> ComponentInfo:
    filters = [values.intent_filter(each) for each in element.findall("intent-filter")]
    # A filter without an action matches nothing, and Android drops it.
    filters = [each for each in filters if each.actions]
    is_provider = element.tag == "provider"
    info = ComponentInfo(
        kind=_KINDS[element.tag],
        name=_class_name(element, "android:name", package),
        label=values.label(element, defaults.label),
        exported=values.boolean(element, "exported", bool(filters) and not is_provider),
        direct_boot_aware=values.boolean(element, "directBootAware", defaults.direct_boot_aware),
        permission=element.get("android:permission", defaults.permission),
        filters=filters,
        alias_target=defaults.alias_target,
    )
    if is_provider:
        # Only the build knows a resource's value, and two apps may well use one resource name.
        written = text_attribute(element, "android:authorities")
        names = written.replace("@string/", f"{package}.").split(";")
        info.authorities.extend(dict.fromkeys(filter(None, map(str.strip, names))))
        info.write_permission = element.get("android:writePermission", info.permission)
        info.permission = element.get("android:readPermission", info.permission)
    return info


def _class_name(element: Element, attribute: str, package: str) -> str:
    written = text_attribute(element, attribute)
    name = written if "." in written else f".{written}"
    name = package + name if name.startswith(".") else name
    if not _CLASS_NAME.fullmatch(name):
        raise fault_in(element, f"{attribute}={written[:100]!r} is not a class's name")
    return name


def bare_manifest(package: str) -> Manifest:
    """That of a system package of which only the name is known."""
    return Manifest(
        package=package,
        label=package,
        version_code=SDK_VERSION,
        version_name="",
        min_sdk=SDK_VERSION,
        target_sdk=SDK_VERSION,
        enabled=True,
        persistent=False,
        direct_boot_aware=False,
        components=(),
        requested_permissions=(),
        declared_permissions={},
        overlay_target="",
    )
