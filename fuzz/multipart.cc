// The multipart scanner: vector against portable, and both against a naive search. The first byte
// chooses the marker, the start and the room. Outputs are sized exactly, so ASan sees any write
// past.
#include "multipart.h"

#include <algorithm>
#include <string_view>
#include <vector>

#include "check.h"
#include "simd.h"

using namespace multidict;

namespace {

using Words = std::vector<uint32_t>;

constexpr std::string_view kMarkers[] = {"--XB", "---", "--X", "------WebKitFormBoundary7MA4YWxk"};
constexpr std::string_view kBeforeName = "\r\nContent-Disposition: form-data; name=\"";

size_t NaiveNameEnd(std::string_view bytes, size_t at) {
  if (bytes.substr(at, kBeforeName.size()) != kBeforeName) return 0;
  at += kBeforeName.size();
  const size_t end = bytes.find('"', at);
  if (end == bytes.npos || bytes.substr(end, 5) != "\"\r\n\r\n" || bytes[at] == '=') return 0;
  const auto odd = [](unsigned char byte) { return byte < 0x20 || byte == '%'; };
  return std::any_of(bytes.begin() + at, bytes.begin() + end, odd) ? 0 : end;
}

Words Naive(std::string_view bytes, size_t from, bool line_start, std::string_view marker,
            size_t room) {
  Words words;
  for (size_t at = from; at < bytes.size() && words.size() < room * kWordsPerMarker; at++) {
    const bool starts_line =
        at == from ? line_start : bytes[at - 1] == '\r' || bytes[at - 1] == '\n';
    if (!starts_line || bytes.substr(at, marker.size()) != marker) continue;
    if (!words.empty() && words.end()[-2] != 0) {
      const auto high = [](unsigned char byte) { return byte > 0x7F; };
      words.back() = std::any_of(bytes.begin() + words.end()[-3], bytes.begin() + at, high);
    }
    words.insert(words.end(), {uint32_t(at), uint32_t(NaiveNameEnd(bytes, at + marker.size())), 0});
  }
  return words;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const std::string_view bytes(reinterpret_cast<const char*>(data + 1), size - 1);
  const std::string_view marker = kMarkers[data[0] & 3];
  const bool line_start = data[0] & 4;
  const size_t from = std::min<size_t>(data[0] >> 3 & 3, bytes.size());
  const size_t room = data[0] >> 5;
  const Words expected = Naive(bytes, from, line_start, marker, room);
  for (const auto scan : {ScanParts<Vector>, ScanParts<PortableVector>}) {
    Words words(room * kWordsPerMarker);
    words.resize(scan(bytes, from, line_start, marker, words.data(), room) * kWordsPerMarker);
    CHECK(words == expected);
  }
  return 0;
}
