// What the emulator knows of CUDA C that it has compiled for the host.
#pragma once

struct Dim {
	unsigned x, y, z;
};

// Launch is where a thread finds itself.
struct Launch {
	Dim grid, block, block_index, thread_index;
};

struct Parameter {
	enum { INTEGER, REAL, POINTER } kind;
	int size;
};

struct Kernel {
	const char *name;
	int count;
	const Parameter *parameters;
	void (*run)(const unsigned long long *arguments);
};

struct Library {
	const Kernel *kernels; // ends with one that has no name
	Launch *launch;
	const char *start, *end; // of its code and constants
};
