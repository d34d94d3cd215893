// Where records live. Every array is made of tiles of LANES records, interleaved number by
// number, so that the threads of a warp touch neighbouring addresses.

#define ENTRY extern "C" __global__ void
#define INLINE __device__ __forceinline__

INLINE Index thread_index() { return (Index)blockIdx.x * blockDim.x + threadIdx.x; }

// Unlike fmin and fmax, these give b when either is NaN, as the other back ends do.
template <class T> INLINE T lesser(T a, T b) { return a < b ? a : b; }
template <class T> INLINE T greater(T a, T b) { return a > b ? a : b; }

template <class T> INLINE T *record(T *array, Index size, Index k) {
	return array + k / LANES * LANES * size + k % LANES;
}
