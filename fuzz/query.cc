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

using namespace multidict;

namespace {

using Pieces = std::vector<std::u16string>;

// Keys and values in turn; one empty piece if there are too many.
template <class V>
Pieces Decode(const uint8_t* data, size_t size, bool utf8, size_t max_fields) {
  std::vector<char16_t> text(size);
  std::vector<uint32_t> ends(max_fields * kWordsPerPair);
  const Scan scan = DecodeQuery<V>(data, size, utf8, text.data(), ends.data(), max_fields);
  if (scan.fault != Fault::kNone) return Pieces(1);
  Pieces pieces;
  size_t start = 0;
  for (size_t i = 0; i < scan.fields * kWordsPerPair; start = ends[i++]) {
    CHECK(start <= ends[i] && ends[i] <= size);
    pieces.emplace_back(text.begin() + start, text.begin() + ends[i]);
  }
  CHECK(start == scan.offset);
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
