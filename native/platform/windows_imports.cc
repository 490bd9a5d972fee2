// Cross builds only. An import library would tie the addon to a host named node.exe, so the
// pointers through which it calls Node-API are defined here and filled in when it is loaded.
//
// scripts/cross-build.js writes napi_symbols.inc: one SYMBOL(name) for each function.
#include <windows.h>

extern "C" {
#define SYMBOL(name) FARPROC __imp_##name = nullptr;
#include "napi_symbols.inc"
#undef SYMBOL
}

namespace {

// Node-API is in the executable, unless Node was built as a library.
HMODULE FindHost() {
  const HMODULE candidates[] = {GetModuleHandleW(nullptr), GetModuleHandleW(L"libnode.dll")};
  for (const HMODULE module : candidates) {
    if (module != nullptr && GetProcAddress(module, "napi_create_function")) return module;
  }
  return nullptr;
}

}  // namespace

// FALSE makes the load fail with an error that JavaScript can catch.
extern "C" BOOL WINAPI DllMain(HINSTANCE, DWORD reason, LPVOID) {
  if (reason != DLL_PROCESS_ATTACH) return TRUE;
  const HMODULE host = FindHost();
  if (host == nullptr) return FALSE;
#define SYMBOL(name) __imp_##name = GetProcAddress(host, #name);
#include "napi_symbols.inc"
#undef SYMBOL
  return TRUE;
}
