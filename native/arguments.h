// Checked reading of a call's arguments. Nothing here runs JavaScript, so no getter can detach or
// shrink a buffer between its check and its use.
#pragma once

#include <napi.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string_view>

namespace multidict {

// Memory for one call: on the stack for ordinary input, on the heap beyond that.
template <class T>
class Scratch {
 public:
  static constexpr size_t kInline = 8192;

  Scratch() noexcept {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { std::free(heap_); }

  // Drops the content. False when memory has run out.
  bool Resize(size_t size) noexcept {
    std::free(heap_);
    heap_ = size > kInline ? static_cast<T*>(std::malloc(size * sizeof(T))) : nullptr;
    const bool ok = size <= kInline || heap_ != nullptr;
    size_ = ok ? size : 0;
    return ok;
  }
  void Truncate(size_t size) noexcept { size_ = size; }

  T* data() noexcept { return heap_ != nullptr ? heap_ : inline_; }
  size_t size() const noexcept { return size_; }

 private:
  T* heap_ = nullptr;
  size_t size_ = 0;
  T inline_[kInline];
};

template <class T>
struct Span {
  T* data = nullptr;
  size_t size = 0;
};

// The words of an ArrayBuffer; none if it is detached, or another addon's and not aligned.
inline Span<uint32_t> WordsAt(void* data, size_t bytes) noexcept {
  if (data == nullptr || reinterpret_cast<uintptr_t>(data) % alignof(uint32_t) != 0) return {};
  return {static_cast<uint32_t*>(data), bytes / sizeof(uint32_t)};
}

inline bool Refuse(napi_env env, const char* message) {
  napi_throw_type_error(env, "ERR_MULTIDICT_ADDON_ARGUMENT", message);
  return false;
}

// Each reader returns false, with an exception pending, when its argument is wrong.
class Arguments {
 public:
  explicit Arguments(const Napi::CallbackInfo& info) noexcept : info_(info), env_(info.Env()) {}

  bool Read(size_t i, uint32_t& number) const {
    return napi_get_value_uint32(env_, info_[i], &number) == napi_ok || Fail("expected a number");
  }

  bool Read(size_t i, Span<uint32_t>& words) const {
    return View(i, napi_int32_array, words) || Fail("expected an Int32Array");
  }

  bool Read(size_t i, Scratch<char16_t>& text) const {
    return Text(i, text, napi_get_value_string_utf16);
  }

  // A string as UTF-8, with U+FFFD for a lone surrogate.
  bool Read(size_t i, Scratch<char>& text) const {
    return Text(i, text, napi_get_value_string_utf8);
  }

  // Not copied, for a scan that returns only offsets.
  bool Read(size_t i, std::string_view& bytes) const {
    Span<char> span;
    if (!View(i, napi_uint8_array, span)) return Fail("expected a Uint8Array");
    if (span.size > INT32_MAX) return Fail("the input is too long for 32-bit offsets");
    bytes = {span.data, span.size};
    return true;
  }

  // Copies, so that what is validated is what is returned even if another thread shares the bytes.
  bool ReadBytes(size_t i, Scratch<char>& copy) const {
    std::string_view bytes;
    if (!Read(i, bytes) || !Reserve(copy, bytes.size())) return false;
    if (!bytes.empty()) std::memcpy(copy.data(), bytes.data(), bytes.size());
    return true;
  }

  template <class T>
  bool Reserve(Scratch<T>& scratch, size_t size) const {
    if (scratch.Resize(size)) return true;
    napi_throw_range_error(env_, "ERR_MEMORY_ALLOCATION_FAILED", "multidict addon: out of memory");
    return false;
  }

  bool Fail(const char* message) const { return Refuse(env_, message); }

 private:
  template <class T>
  bool View(size_t i, napi_typedarray_type wanted, Span<T>& span) const {
    // Node leaves this unset for a kind of array newer than itself, such as Float16Array.
    napi_typedarray_type type = napi_float64_array;
    void* data = nullptr;
    const napi_status status =
        napi_get_typedarray_info(env_, info_[i], &type, &span.size, &data, nullptr, nullptr);
    if (status != napi_ok || type != wanted) return false;
    span.data = static_cast<T*>(data);
    if (data == nullptr) span.size = 0;
    return true;
  }

  template <class T, class Getter>
  bool Text(size_t i, Scratch<T>& text, Getter get) const {
    // One call serves when the text fits with room to spare for a character and the terminator.
    constexpr size_t kSpare = 5;
    size_t size = 0;
    if (get(env_, info_[i], text.data(), Scratch<T>::kInline, &size) != napi_ok) {
      return Fail("expected a string");
    }
    if (size + kSpare > Scratch<T>::kInline) {
      if (get(env_, info_[i], nullptr, 0, &size) != napi_ok) return Fail("expected a string");
      if (!Reserve(text, size + 1)) return false;
      if (get(env_, info_[i], text.data(), size + 1, &size) != napi_ok) {
        return Fail("expected a string");
      }
    }
    text.Truncate(size);
    return true;
  }

  const Napi::CallbackInfo& info_;
  napi_env env_;
};

}  // namespace multidict
