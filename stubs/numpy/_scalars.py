"""The scalar types."""

from . import _dtypes

bool = _dtypes.ScalarType("bool")
int8 = _dtypes.ScalarType("int8")
int16 = _dtypes.ScalarType("int16")
int32 = _dtypes.ScalarType("int32")
int64 = _dtypes.ScalarType("int64")
uint8 = _dtypes.ScalarType("uint8")
uint16 = _dtypes.ScalarType("uint16")
uint32 = _dtypes.ScalarType("uint32")
uint64 = _dtypes.ScalarType("uint64")
float16 = _dtypes.ScalarType("float16")
float32 = _dtypes.ScalarType("float32")
float64 = _dtypes.ScalarType("float64")
complex64 = _dtypes.ScalarType("complex64")
complex128 = _dtypes.ScalarType("complex128")

number = _dtypes.AbstractType("int", "uint", "float", "complex")
integer = _dtypes.AbstractType("int", "uint")
signedinteger = _dtypes.AbstractType("int")
unsignedinteger = _dtypes.AbstractType("uint")
inexact = _dtypes.AbstractType("float", "complex")
floating = _dtypes.AbstractType("float")
complexfloating = _dtypes.AbstractType("complex")

bool_ = bool
byte = int8
ubyte = uint8
short = int16
ushort = uint16
intc = int32
uintc = uint32
int_ = int64
intp = int64
long = int64
longlong = int64
uint = uint64
half = float16
single = float32
double = float64
csingle = complex64
cdouble = complex128
