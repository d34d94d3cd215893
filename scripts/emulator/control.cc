// Settings, findings, and the handles that tests pull.

#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

#include "emulator.h"

Counts counts;
std::mutex big_lock;

static int64_t doomed_call = setting("FAIL", 0);

int64_t setting(const char *name, int64_t otherwise) {
	const char *text = getenv((std::string("PNODEGEN_EMULATOR_") + name).c_str());
	return text && *text ? atoll(text) : otherwise;
}

bool count_call() { return ++counts.calls == doomed_call; }

std::string ledger_file(const char *kind) {
	const char *folder = getenv("PNODEGEN_EMULATOR_LEDGER");
	if (!folder) {
		fputs("the CUDA emulator runs only under scripts/with-cuda-emulator\n", stderr);
		abort();
	}
	return std::string(folder) + "/" + std::to_string(getpid()) + "." + kind;
}

CUresult misuse(CUresult status, const char *format, ...) {
	char text[512];
	va_list args;
	va_start(args, format);
	vsnprintf(text, sizeof text, format, args);
	va_end(args);
	fprintf(stderr, "CUDA emulator: %s\n", text);
	if (FILE *file = fopen(ledger_file("misuse").c_str(), "a")) {
		fprintf(file, "%s\n", text);
		fclose(file);
	}
	return status;
}

extern "C" void emulator_counts(Counts *out) {
	std::lock_guard<std::mutex> guard(big_lock);
	*out = counts;
}

// emulator_fail makes the nth call from now fail. With 0, none does.
extern "C" void emulator_fail(int64_t n) {
	std::lock_guard<std::mutex> guard(big_lock);
	doomed_call = n ? counts.calls + n : 0;
}
