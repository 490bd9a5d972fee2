// Cross builds only. The addon needs these few pieces of libc++, for node-addon-api's sake. The
// library's own copies can throw, which links in the unwinder and the demangler: eight times the
// addon's size, all of which the loader would have to checksum at each start.
#include <cstdlib>
#include <new>
#include <string>

void* operator new(std::size_t size) {
  void* memory = std::malloc(size == 0 ? 1 : size);
  if (memory == nullptr) std::abort();
  return memory;
}
void* operator new[](std::size_t size) { return operator new(size); }
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t) noexcept { std::free(memory); }

template class std::basic_string<char>;

// Where a string would throw. The library's own prints first, which on Windows brings in the rest.
void std::__libcpp_verbose_abort(const char*, ...) _LIBCPP_VERBOSE_ABORT_NOEXCEPT { std::abort(); }

#if defined(__APPLE__)
// -fvisibility does not reach these operators, and dyld could bind the host's calls to them.
asm(".private_extern __Znwm, __Znam, __ZdlPv, __ZdaPv, __ZdlPvm, __ZdaPvm");
#endif
