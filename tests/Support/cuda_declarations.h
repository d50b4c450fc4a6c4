// What generated CUDA C uses of the toolkit, declared with the toolkit's signatures, so that clang can compile it without one.
#define __global__ __attribute__((global))
#define __device__ __attribute__((device))
#define __shared__ __attribute__((shared))
#define __align__(bytes) __attribute__((aligned(bytes)))
#define __launch_bounds__(threads) __attribute__((launch_bounds(threads)))

#include <__clang_cuda_builtin_vars.h>

typedef __SIZE_TYPE__ size_t;
typedef long long i64;
typedef unsigned long long u64;

#define VECTORS(name, T) \
    struct __align__(2 * sizeof(T)) name##2 { T x, y; }; \
    struct __align__(16) name##4 { T x, y, z, w; }; \
    __device__ name##2 make_##name##2(T, T); \
    __device__ name##4 make_##name##4(T, T, T, T); \
    __device__ T __shfl_sync(unsigned, T, int);
VECTORS(int, int) VECTORS(uint, unsigned) VECTORS(longlong, i64) VECTORS(ulonglong, u64) VECTORS(float, float) VECTORS(double, double)

#define MATHS(T, f) \
    __device__ T fabs##f(T), sqrt##f(T), floor##f(T), ceil##f(T), trunc##f(T), rint##f(T), fmin##f(T, T), fmax##f(T, T), fma##f(T, T, T);
MATHS(float, f) MATHS(double, )

#define ORDERED(T) __device__ T min(T, T), max(T, T), atomicMin(T*, T), atomicMax(T*, T);
ORDERED(int) ORDERED(unsigned) ORDERED(i64) ORDERED(u64)

#define ATOMICS(T) __device__ T atomicAdd(T*, T), atomicAnd(T*, T), atomicOr(T*, T), atomicXor(T*, T), atomicExch(T*, T), atomicCAS(T*, T, T);
ATOMICS(int) ATOMICS(unsigned) ATOMICS(u64)

__device__ float atomicAdd(float*, float), __fmul_rn(float, float), __sinf(float), __cosf(float), __log2f(float), exp2f(float), rsqrtf(float);
__device__ float __int_as_float(int), __uint_as_float(unsigned);
__device__ double __dmul_rn(double, double), __longlong_as_double(i64);
__device__ int __float_as_int(float), __popc(unsigned), __clz(int);
__device__ unsigned __float_as_uint(float), __umulhi(unsigned, unsigned), __ballot_sync(unsigned, int);
__device__ i64 __double_as_longlong(double);
__device__ void __threadfence(), __threadfence_block();
