from google.protobuf import descriptor_pb2 as _descriptor_pb2
from google.protobuf import descriptor as _descriptor
from typing import ClassVar as _ClassVar

DESCRIPTOR: _descriptor.FileDescriptor
ONEWAY_FIELD_NUMBER: _ClassVar[int]
oneway: _descriptor.FieldDescriptor
PERMISSION_FIELD_NUMBER: _ClassVar[int]
permission: _descriptor.FieldDescriptor
CONTROL_FIELD_NUMBER: _ClassVar[int]
control: _descriptor.FieldDescriptor
