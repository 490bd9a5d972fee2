// The bindings. lib/engine/addon.ts documents each function. There is no state here, so any number
// of workers can load the addon.
#include <napi.h>

#include <algorithm>
#include <iterator>

#include "arguments.h"
#include "folded_keys.h"
#include "header_block.h"
#include "identity.h"
#include "multipart.h"
#include "simd.h"
#include "table.h"
#include "urlencoded.h"
#include "utf8.h"

namespace multidict {
namespace {

using Napi::CallbackInfo;
using Napi::Value;

// The values of CaseMode in lib/engine/case.ts that need telling apart.
constexpr uint32_t kExact = 0;
constexpr uint32_t kUnicode = 2;

// The create functions leave their result alone when they fail, so failure gives `undefined`.
// Their C++ wrappers would abort the process instead in a worker that is being terminated.
Value Number(const CallbackInfo& info, uint32_t number) {
  napi_value value = nullptr;
  napi_create_int32(info.Env(), static_cast<int32_t>(number), &value);
  return Value(info.Env(), value);
}

template <class T, class Create>
Value String(const CallbackInfo& info, Create create, const T* text, size_t length) {
  napi_value value = nullptr;
  if (create(info.Env(), text, length, &value) != napi_ok) {
    Arguments(info).Fail("the result is too long for a string");
  }
  return Value(info.Env(), value);
}

bool ReadSeed(const Arguments& args, size_t i, Span<uint32_t>& words) {
  return args.Read(i, words) && (words.size >= 2 || args.Fail("the seed array is too short"));
}

// A scanner's output array and how many fields may go in it, after the status word.
bool ReadOutput(const Arguments& args, size_t words_per_field, Span<uint32_t>& out,
                uint32_t& max_fields) {
  if (!args.Read(1, out) || !args.Read(2, max_fields)) return false;
  if (out.size == 0) return args.Fail("the output array is empty");
  max_fields =
      static_cast<uint32_t>(std::min<size_t>(max_fields, (out.size - 1) / words_per_field));
  return true;
}

// Writes the status word, and says whether the scan succeeded.
bool Report(const Scan& scan, Span<uint32_t> out) {
  const bool ok = scan.fault == Fault::kNone;
  out.data[0] = static_cast<uint32_t>(ok ? scan.fields : scan.offset);
  return ok;
}

Value Identify(const CallbackInfo& info) {
  const Arguments args(info);
  Scratch<char16_t> text;
  Span<uint32_t> seed;
  if (!args.Read(0, text) || !ReadSeed(args, 1, seed)) return {};
  if (!IsAscii(std::u16string_view(text.data(), text.size()))) return {};
  FoldAscii(text.data(), text.size());
  seed.data[1] = QuickHash({text.data(), text.size()}, seed.data[0]);
  return String(info, napi_create_string_utf16, text.data(), text.size());
}

Value Insert(const CallbackInfo& info) {
  const Arguments args(info);
  Span<uint32_t> words, seed;
  Scratch<char16_t> keys;
  uint32_t from, to, mode;
  if (!args.Read(0, words) || !args.Read(1, from) || !args.Read(2, to) || !args.Read(3, keys) ||
      !args.Read(4, mode) || !ReadSeed(args, 5, seed)) {
    return {};
  }
  const std::u16string_view identities(keys.data(), keys.size());
  if (mode == kUnicode && !IsAscii(identities)) return Number(info, 0);
  if (mode != kExact) FoldAscii(keys.data(), keys.size());
  auto table = Table::Over(words.data, words.size);
  if (table && table->Insert(from, to, identities, {seed.data[0], seed.data[1]})) {
    return Number(info, 1);
  }
  args.Fail("not a table, or not its entries");
  return {};
}

bool ReadTable(const Arguments& args, size_t i, std::optional<Table>& table) {
  Span<uint32_t> words;
  if (!args.Read(i, words)) return false;
  table = Table::Over(words.data, words.size);
  return table || args.Fail("not a table");
}

Value Link(const CallbackInfo& info) {
  const Arguments args(info);
  std::optional<Table> table;
  uint32_t from, to, reach;
  if (!ReadTable(args, 0, table) || !args.Read(1, from) || !args.Read(2, to) ||
      !args.Read(3, reach))
    return {};
  return Number(info, table->LinkAll(from, to, reach));
}

Value Rebuild(const CallbackInfo& info) {
  const Arguments args(info);
  std::optional<Table> source, target;
  uint32_t count, compact, reach;
  if (!ReadTable(args, 0, source) || !ReadTable(args, 1, target) || !args.Read(2, count) ||
      !args.Read(3, compact) || !args.Read(4, reach))
    return {};
  return Number(info, target->Rebuild(*source, count, compact != 0, reach));
}

Value FoldKeys(const CallbackInfo& info) {
  const Arguments args(info);
  Span<uint32_t> words;
  Scratch<char16_t> keys;
  if (!args.Read(0, words) || !args.Read(1, keys)) return {};
  auto table = FoldedKeys::Over(words.data, words.size);
  if (table) return Number(info, table->Fill({keys.data(), keys.size()}));
  args.Fail("not a table of folded keys");
  return {};
}

// A plain callback: the wrapper's set-up would be a tenth of a lookup.
napi_value FindFolded(napi_env env, napi_callback_info info) {
  napi_value args[2], result = nullptr;
  size_t count = 2, bytes = 0, length = 0;
  void* data = nullptr;
  // With room to see that a key is too long, and for the terminator.
  char16_t key[FoldedKeys::kMaxKeyLength + 2];
  const bool ok =
      napi_get_cb_info(env, info, &count, args, nullptr, nullptr) == napi_ok &&
      napi_get_arraybuffer_info(env, args[0], &data, &bytes) == napi_ok &&
      napi_get_value_string_utf16(env, args[1], key, std::size(key), &length) == napi_ok;
  const Span<uint32_t> words = ok ? WordsAt(data, bytes) : Span<uint32_t>{};
  if (const auto table = FoldedKeys::Over(words.data, words.size)) {
    napi_create_int32(env, static_cast<int32_t>(table->Find({key, length})), &result);
  } else {
    Refuse(env, "expected a table of folded keys and a string");
  }
  return result;
}

Value ScanHeaderBytes(const CallbackInfo& info) {
  const Arguments args(info);
  Scratch<char> input;
  Span<uint32_t> out;
  uint32_t max_fields;
  if (!args.ReadBytes(0, input) || !ReadOutput(args, kWordsPerHeader, out, max_fields)) return {};
  const Scan scan = ScanHeaders<Vector>(reinterpret_cast<const uint8_t*>(input.data()),
                                        input.size(), out.data + 1, max_fields);
  if (!Report(scan, out)) return Number(info, static_cast<uint32_t>(scan.fault));
  return String(info, napi_create_string_latin1, input.data(), input.size());
}

template <bool kFromString>
Value Decode(const CallbackInfo& info) {
  const Arguments args(info);
  Scratch<char> input, unescaped;
  Span<uint32_t> out;
  uint32_t max_fields, utf8;
  if (!(kFromString ? args.Read(0, input) : args.ReadBytes(0, input)) ||
      !ReadOutput(args, kWordsPerPair, out, max_fields) || !args.Read(3, utf8) ||
      !args.Reserve(unescaped, input.size() + kWidth)) {
    return {};
  }
  uint8_t* bytes = reinterpret_cast<uint8_t*>(unescaped.data());
  const Scan scan = SplitQuery<Vector>(reinterpret_cast<const uint8_t*>(input.data()), input.size(),
                                       bytes, out.data + 1, max_fields);
  if (!Report(scan, out)) return Number(info, static_cast<uint32_t>(scan.fault));
  if (utf8 == 0 || IsAscii(std::string_view(unescaped.data(), scan.offset))) {
    return String(info, napi_create_string_latin1, unescaped.data(), scan.offset);
  }
  Scratch<char16_t> text;
  if (!args.Reserve(text, scan.offset)) return {};
  const size_t length = DecodeUtf8<Vector>(bytes, scan.offset, text.data(), out.data + 1,
                                           scan.fields * kWordsPerPair);
  return String(info, napi_create_string_utf16, text.data(), length);
}

Value ScanPartBytes(const CallbackInfo& info) {
  const Arguments args(info);
  std::string_view bytes, marker;
  Span<uint32_t> out;
  uint32_t from, line_start;
  if (!args.Read(0, bytes) || !args.Read(1, out) || !args.Read(2, marker) || !args.Read(3, from) ||
      !args.Read(4, line_start)) {
    return {};
  }
  if (marker.empty() || from > bytes.size()) {
    args.Fail("no marker, or a start past the end");
    return {};
  }
  const size_t room = out.size / kWordsPerMarker;
  const size_t count = ScanParts<Vector>(bytes, from, line_start != 0, marker, out.data, room);
  return Number(info, static_cast<uint32_t>(count));
}

// The benchmark's floor: what a call costs before it does anything.
Value Nothing(const CallbackInfo&) { return {}; }

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports.Set("layout", Napi::Number::New(env, kLayoutVersion));
  exports.Set("vector", Napi::String::New(env, Vector::kName));
  exports.Set("identify", Napi::Function::New<Identify>(env, "identify"));
  exports.Set("insert", Napi::Function::New<Insert>(env, "insert"));
  exports.Set("link", Napi::Function::New<Link>(env, "link"));
  exports.Set("rebuild", Napi::Function::New<Rebuild>(env, "rebuild"));
  exports.Set("foldKeys", Napi::Function::New<FoldKeys>(env, "foldKeys"));
  napi_value find = nullptr;
  napi_create_function(env, "findFolded", NAPI_AUTO_LENGTH, FindFolded, nullptr, &find);
  exports.Set("findFolded", find);
  exports.Set("scanHeaders", Napi::Function::New<ScanHeaderBytes>(env, "scanHeaders"));
  exports.Set("decodeQueryBytes", Napi::Function::New<Decode<false>>(env, "decodeQueryBytes"));
  exports.Set("decodeQueryText", Napi::Function::New<Decode<true>>(env, "decodeQueryText"));
  exports.Set("scanParts", Napi::Function::New<ScanPartBytes>(env, "scanParts"));
  exports.Set("nothing", Napi::Function::New<Nothing>(env, "nothing"));
  return exports;
}

}  // namespace

NODE_API_MODULE(multidict, Init)

}  // namespace multidict
