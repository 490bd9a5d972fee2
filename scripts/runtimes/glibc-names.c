// Bun for musl needs a libstdc++, and Debian has one only for glibc. It runs on musl given these
// few names. The addon uses neither that library nor this file.
#include <locale.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <time.h>

char __libc_single_threaded = 0;
unsigned __cpu_model[4];

int __cpu_indicator_init(void) { return 0; }
int _dl_find_object(void* address, void* result) { return -1; }
unsigned long __getauxval(unsigned long type) { return getauxval(type); }
unsigned arc4random(void) { return (unsigned)random(); }

// Thread-local objects are never destroyed, which a short run does not notice.
int __cxa_thread_atexit_impl(void (*destroy)(void*), void* object, void* library) { return 0; }

size_t __strftime_l(char* to, size_t size, const char* format, const struct tm* time, locale_t in) {
  return strftime_l(to, size, format, time, in);
}
