// The checks on each access that a kernel makes.

#include "watch.h"

#include "emulator.h"

Watch watch;

[[noreturn]] static void stop(const char *offence) {
	watch.offence = offence;
	longjmp(watch.escape, 1);
}

static bool between(const char *low, const char *at, const char *high) { return low <= at && at < high; }

static inline void inspect(const char *at, size_t size, bool writing) {
	size_t slot = size_t(at - arena) >> slot_bits;
	if (slot >= slots) {
		bool local = between((const char *)__builtin_frame_address(0), at, watch.stack_top);
		if (!local && (writing || !between(watch.library->start, at, watch.library->end))) stop("went out of bounds");
		return;
	}
	const Block &b = blocks[slot];
	size_t offset = size_t(at - arena) - (slot << slot_bits);
	if (offset + size > b.size) stop("went out of bounds");
	if (size != 8 || offset % 8) stop("used device memory other than as aligned words of 8 bytes");
	uint32_t &writer = b.writers[offset / 8];
	if (writer >= watch.first_thread && writer != watch.thread) stop("raced with another thread");
	if (writing) {
		writer = watch.thread;
	} else if (writer == 0) {
		stop("read memory that was never written");
	}
	if (watch.trace) watch.trace->push_back(at);
}

// module.cc renames the sanitizer's hooks to these, since Go's race detector has its own.
#define ACCESSES(SIZE)                                                           \
	extern "C" void watch_read##SIZE(const char *at) { inspect(at, SIZE, false); } \
	extern "C" void watch_write##SIZE(const char *at) { inspect(at, SIZE, true); }

ACCESSES(1) ACCESSES(2) ACCESSES(4) ACCESSES(8) ACCESSES(16)

extern "C" void watch_read_range(const char *at, size_t size) { inspect(at, size, false); }
extern "C" void watch_write_range(const char *at, size_t size) { inspect(at, size, true); }
extern "C" void watch_init() {}
