// The header scanner: vector against portable, and each accepted block against the grammar.
// The first byte is the field limit. Outputs are sized exactly, so ASan sees any write past them.
#include <algorithm>
#include <cstring>
#include <string_view>
#include <vector>

#include "check.h"
#include "header_block.h"
#include "simd.h"

using namespace multidict;

namespace {

bool IsToken(unsigned char c) {
  return c > ' ' && c < 0x7F && !std::strchr("\"(),/:;<=>?@[\\]{}", c);
}
bool IsValue(unsigned char c) { return c == '\t' || (c >= ' ' && c != 0x7F); }
bool IsPadding(std::string_view text) { return text.find_first_not_of(" \t") == text.npos; }
bool IsLineEnd(std::string_view text) { return text == "\n" || text == "\r\n"; }

// The spans must account for every byte of the block.
void CheckFields(std::string_view block, const uint32_t* span, size_t fields) {
  size_t at = 0;
  for (; fields > 0; fields--, span += kWordsPerHeader) {
    const size_t end = std::min(block.find_first_of("\r\n", at), block.size());
    CHECK(span[0] == at && span[0] < span[1] && span[1] < span[2]);
    CHECK(span[2] <= span[3] && span[3] <= end && block[span[1]] == ':');
    const auto name = block.substr(span[0], span[1] - span[0]);
    const auto value = block.substr(span[2], span[3] - span[2]);
    CHECK(std::all_of(name.begin(), name.end(), IsToken));
    CHECK(std::all_of(value.begin(), value.end(), IsValue));
    CHECK(IsPadding(block.substr(span[1] + 1, span[2] - span[1] - 1)));
    CHECK(IsPadding(block.substr(span[3], end - span[3])));
    CHECK(value.empty() || !(IsPadding(value.substr(0, 1)) || IsPadding({&value.back(), 1})));
    const auto ending = block.substr(end, end < block.size() && block[end] == '\r' ? 2 : 1);
    CHECK(ending.empty() || IsLineEnd(ending));
    at = end + ending.size();
  }
  CHECK(at == block.size() || IsLineEnd(block.substr(at)));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const size_t max_fields = *data++;
  size--;
  std::vector<uint32_t> spans(max_fields * kWordsPerHeader), portable_spans(spans);
  const Scan scan = ScanHeaders<Vector>(data, size, spans.data(), max_fields);
  const Scan portable = ScanHeaders<PortableVector>(data, size, portable_spans.data(), max_fields);
  CHECK(scan.fault == portable.fault && scan.fields == portable.fields);
  CHECK(scan.offset == portable.offset && scan.offset <= size && spans == portable_spans);
  if (scan.fault == Fault::kNone) {
    CheckFields({reinterpret_cast<const char*>(data), size}, spans.data(), scan.fields);
  }
  return 0;
}
