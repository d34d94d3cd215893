// Chunk c holds the steps that end at the points from c * CHUNK on. A tile holds the same
// step of LANES neighbouring chunks.
template <class T> INLINE T *at_point(T *array, Index size, Index n) {
	Index c = n / CHUNK;
	return record(array, size, (c / LANES * CHUNK + n % CHUNK) * LANES + c % LANES);
}

// thread_point gives each thread a point, in storage order, starting at the tile of point first.
INLINE Index thread_point(Index first) {
	Index k = thread_index(), stretch = LANES * CHUNK;
	return (first / stretch + k / stretch) * stretch + k % LANES * CHUNK + k / LANES % CHUNK;
}

// A level of a tree keeps left children and right children in alternate tiles.
template <class T> INLINE T *node(T *level, Index size, Index k) {
	return record(level, size, (k / (2 * LANES) * 2 + k % 2) * LANES + k / 2 % LANES);
}

INLINE double *workspace(double *work) { return record(work, WORK, thread_index()); }

template <Index TO = LANES, Index FROM = LANES> INLINE void copy(double *to, const double *from, Index size) {
	for (Index i = 0; i < size; i++) to[i * TO] = from[i * FROM];
}

// Carried holds a record while a thread sweeps its chunk: in registers if the kernels are
// unrolled, and in its home otherwise.
template <Index SIZE> struct Carried {
	double own[CARRY == 1 ? SIZE : 1];

	INLINE double *in(double *home) { return CARRY == 1 ? own : home; }
	INLINE double *cleared(double *home) {
		for (Index i = 0; i < SIZE; i++) in(home)[i * CARRY] = 0;
		return in(home);
	}
	INLINE double *loaded(double *home) {
		if (CARRY == 1) copy<1, LANES>(own, home, SIZE);
		return in(home);
	}
	INLINE void save(double *home) {
		if (CARRY == 1) copy<LANES, 1>(home, own, SIZE);
	}
};
