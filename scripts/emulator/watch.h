// What a launch tells the checks on each access.
#pragma once

#include <csetjmp>
#include <cstdint>
#include <vector>

#include "kernel.h"

struct Watch {
	const Library *library;
	const char *stack_top;
	// Threads have serial numbers, which count on from launch to launch.
	uint32_t thread = 1, first_thread;
	std::vector<const char *> *trace; // if set, gains each access to device memory
	jmp_buf escape;                   // for a thread that does wrong
	const char *offence;
};
extern Watch watch;
