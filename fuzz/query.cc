// The query decoder: vector against portable, and its fields against a naive split. The first byte
// is the field limit. Outputs are sized exactly, so ASan sees any write past them.
#include <algorithm>
#include <cctype>
#include <string>
#include <string_view>
#include <vector>

#include "check.h"
#include "simd.h"
#include "urlencoded.h"
#include "utf8.h"

using namespace multidict;

namespace {

using Pieces = std::vector<std::u16string>;

// Keys and values in turn; one empty piece if there are too many.
template <class V>
Pieces Decode(const uint8_t* data, size_t size, bool utf8, size_t max_fields) {
  std::vector<uint8_t> bytes(size + kWidth);
  std::vector<uint32_t> spans(max_fields * kWordsPerPair);
  const Scan scan = SplitQuery<V>(data, size, bytes.data(), spans.data(), max_fields);
  if (scan.fault != Fault::kNone) return Pieces(1);
  CHECK(scan.offset <= size);
  bytes = std::vector<uint8_t>(bytes.begin(), bytes.begin() + scan.offset);
  std::vector<char16_t> text(bytes.begin(), bytes.end());
  const size_t count = scan.fields * kWordsPerPair;
  if (utf8)
    text.resize(DecodeUtf8<V>(bytes.data(), bytes.size(), text.data(), spans.data(), count));
  Pieces pieces;
  for (size_t i = 0; i < count; i += kWordsPerPair) {
    const size_t start = spans[i], key_end = spans[i + 1], end = spans[i + 2];
    CHECK(start <= key_end && key_end <= end && end <= text.size());
    pieces.emplace_back(text.begin() + start, text.begin() + key_end);
    pieces.emplace_back(text.begin() + std::min(key_end + 1, end), text.begin() + end);
  }
  return pieces;
}

std::u16string Unescape(std::string_view text) {
  std::u16string bytes;
  for (size_t at = 0; at < text.size(); at++) {
    const auto hex = [&](size_t i) { return i < text.size() && std::isxdigit(uint8_t(text[i])); };
    if (text[at] == '%' && hex(at + 1) && hex(at + 2)) {
      bytes += char16_t(std::stoi(std::string(text.substr(at + 1, 2)), nullptr, 16));
      at += 2;
    } else {
      bytes += text[at] == '+' ? u' ' : char16_t(uint8_t(text[at]));
    }
  }
  return bytes;
}

Pieces NaiveBytes(std::string_view query, size_t max_fields) {
  Pieces pieces;
  for (size_t at = 0, end; at < query.size(); at = end + 1) {
    end = std::min(query.find('&', at), query.size());
    const auto field = query.substr(at, end - at);
    if (field.empty()) continue;
    const size_t equals = field.find('=');
    pieces.push_back(Unescape(field.substr(0, equals)));
    pieces.push_back(equals == field.npos ? u"" : Unescape(field.substr(equals + 1)));
  }
  return pieces.size() > max_fields * 2 ? Pieces(1) : pieces;
}

// Decoding UTF-8, however broken, must neither swallow nor invent an ASCII character.
Pieces AsciiOf(Pieces pieces) {
  for (auto& piece : pieces) {
    const auto wide = [](char16_t unit) { return unit > 0x7F; };
    piece.erase(std::remove_if(piece.begin(), piece.end(), wide), piece.end());
  }
  return pieces;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const size_t max_fields = *data++;
  size--;
  const Pieces bytes = Decode<Vector>(data, size, false, max_fields);
  const Pieces text = Decode<Vector>(data, size, true, max_fields);
  CHECK(bytes == Decode<PortableVector>(data, size, false, max_fields));
  CHECK(text == Decode<PortableVector>(data, size, true, max_fields));
  CHECK(bytes == NaiveBytes({reinterpret_cast<const char*>(data), size}, max_fields));
  CHECK(AsciiOf(text) == AsciiOf(bytes));
  return 0;
}
