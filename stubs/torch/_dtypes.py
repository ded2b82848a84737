"""The dtypes and their aliases."""

from tenon import DType, dtype_named

uint8 = dtype_named("uint8")
uint16 = dtype_named("uint16")
uint32 = dtype_named("uint32")
uint64 = dtype_named("uint64")
int8 = dtype_named("int8")
int16 = dtype_named("int16")
int32 = dtype_named("int32")
int64: DType = dtype_named("int64")
float16 = dtype_named("float16")
bfloat16 = dtype_named("bfloat16")
float32: DType = dtype_named("float32")
float64 = dtype_named("float64")
complex32 = dtype_named("complex32")
complex64 = dtype_named("complex64")
complex128 = dtype_named("complex128")
bool = dtype_named("bool")

short = int16
int = int32
long = int64
half = float16
float = float32
double = float64
chalf = complex32
cfloat = complex64
cdouble = complex128
