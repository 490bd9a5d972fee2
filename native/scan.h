// What the scanners of headers and queries report. lib/engine/layout.ts has the same numbers.
#pragma once

#include <cstddef>
#include <cstdint>

namespace multidict {

enum class Fault : uint32_t {
  kNone,
  kTooManyFields,
  kBareCr,
  kLeadingSpace,
  kSpaceBeforeColon,
  kMissingColon,
  kBadName,
  kBadValue,
  kTextAfterEnd,
};

struct Scan {
  Fault fault;
  size_t fields;
  // Where the fault is; without one, the length of the text that the offsets point into.
  size_t offset;
};

}  // namespace multidict
