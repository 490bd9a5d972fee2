// Sixteen bytes at a time, on SSE2, NEON or plain C++. The scanners are templates over a vector
// type, so the fuzzers can hold this processor's `Vector` against `PortableVector`.
//
// A comparison gives 0xFF in each lane where it holds. `Load` reads exactly kWidth bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(MULTIDICT_PORTABLE)
#elif defined(__SSE2__) || defined(_M_X64)
#define MULTIDICT_SSE2
#include <emmintrin.h>
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define MULTIDICT_NEON
#include <arm_neon.h>
#endif

#if !defined(__GNUC__)
#include <intrin.h>
#endif

namespace multidict {

constexpr size_t kWidth = 16;

// `bits` must not be 0.
inline size_t LowestBit(uint64_t bits) noexcept {
#if defined(__GNUC__)
  return static_cast<size_t>(__builtin_ctzll(bits));
#else
  unsigned long bit;
  if (_BitScanForward(&bit, static_cast<uint32_t>(bits))) return bit;
  _BitScanForward(&bit, static_cast<uint32_t>(bits >> 32));
  return bit + 32;
#endif
}

// The oldest x86-64 processors have no instruction for this.
constexpr size_t CountBits(uint64_t bits) noexcept {
  bits -= bits >> 1 & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
  return static_cast<size_t>(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >>
                             56);
}

struct PortableVector {
  static constexpr const char* kName = "portable";
  uint8_t lanes[kWidth];

  static PortableVector Load(const uint8_t* from) noexcept {
    PortableVector vector;
    std::memcpy(vector.lanes, from, kWidth);
    return vector;
  }
  // kWidth units, of which any beyond ASCII becomes a byte above 0x7F.
  static PortableVector LoadWide(const char16_t* from) noexcept {
    PortableVector vector;
    for (size_t i = 0; i < kWidth; i++)
      vector.lanes[i] = from[i] > 0xFF ? 0xFF : static_cast<uint8_t>(from[i]);
    return vector;
  }
  static PortableVector Filled(uint8_t byte) noexcept {
    PortableVector vector;
    std::memset(vector.lanes, byte, kWidth);
    return vector;
  }
  PortableVector Within(uint8_t low, uint8_t high) const noexcept {
    PortableVector result;
    for (size_t i = 0; i < kWidth; i++) {
      result.lanes[i] = lanes[i] >= low && lanes[i] <= high ? 0xFF : 0;
    }
    return result;
  }
  PortableVector Equals(uint8_t byte) const noexcept { return Within(byte, byte); }
  PortableVector operator|(PortableVector other) const noexcept {
    for (size_t i = 0; i < kWidth; i++) other.lanes[i] |= lanes[i];
    return other;
  }
  PortableVector operator&(PortableVector other) const noexcept {
    for (size_t i = 0; i < kWidth; i++) other.lanes[i] &= lanes[i];
    return other;
  }
  PortableVector Replace(uint8_t byte, uint8_t by) const noexcept {
    PortableVector result;
    for (size_t i = 0; i < kWidth; i++) result.lanes[i] = lanes[i] == byte ? by : lanes[i];
    return result;
  }
  // A bit for each lane in which a comparison held.
  uint64_t Bits() const noexcept {
    uint64_t bits = 0;
    for (size_t i = 0; i < kWidth; i++) bits |= uint64_t{lanes[i] != 0} << i;
    return bits;
  }
  // The first such lane, or kWidth.
  size_t First() const noexcept { return LowestBit(Bits() | 1u << kWidth); }
  void Store(uint8_t* to) const noexcept { std::memcpy(to, lanes, kWidth); }
  void StoreWide(char16_t* to) const noexcept {
    for (size_t i = 0; i < kWidth; i++) to[i] = lanes[i];
  }
};

#if defined(MULTIDICT_SSE2)

struct Vector {
  static constexpr const char* kName = "sse2";
  __m128i lanes;

  static Vector Load(const uint8_t* from) noexcept {
    return {_mm_loadu_si128(reinterpret_cast<const __m128i*>(from))};
  }
  // Packing takes a unit from 0x8000 on for negative, and so for 0, unless it keeps the sign.
  static Vector LoadWide(const char16_t* from) noexcept {
    const __m128i low = _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
    const __m128i high = _mm_loadu_si128(reinterpret_cast<const __m128i*>(from + 8));
    return {_mm_or_si128(_mm_packus_epi16(low, high), _mm_packs_epi16(low, high))};
  }
  static Vector Filled(uint8_t byte) noexcept { return {Splat(byte)}; }
  // SSE2 has no unsigned comparison, but min(x, limit) == x says the same as x <= limit.
  Vector Within(uint8_t low, uint8_t high) const noexcept {
    const __m128i above = _mm_sub_epi8(lanes, Splat(low));
    return {_mm_cmpeq_epi8(_mm_min_epu8(above, Splat(high - low)), above)};
  }
  Vector Equals(uint8_t byte) const noexcept { return {_mm_cmpeq_epi8(lanes, Splat(byte))}; }
  Vector operator|(Vector other) const noexcept { return {_mm_or_si128(lanes, other.lanes)}; }
  Vector operator&(Vector other) const noexcept { return {_mm_and_si128(lanes, other.lanes)}; }
  Vector Replace(uint8_t byte, uint8_t by) const noexcept {
    return {_mm_xor_si128(lanes, _mm_and_si128(Equals(byte).lanes, Splat(byte ^ by)))};
  }
  uint64_t Bits() const noexcept { return static_cast<uint32_t>(_mm_movemask_epi8(lanes)); }
  size_t First() const noexcept { return LowestBit(Bits() | 1u << kWidth); }
  void Store(uint8_t* to) const noexcept {
    _mm_storeu_si128(reinterpret_cast<__m128i*>(to), lanes);
  }
  void StoreWide(char16_t* to) const noexcept {
    const __m128i zero = _mm_setzero_si128();
    _mm_storeu_si128(reinterpret_cast<__m128i*>(to), _mm_unpacklo_epi8(lanes, zero));
    _mm_storeu_si128(reinterpret_cast<__m128i*>(to + 8), _mm_unpackhi_epi8(lanes, zero));
  }

 private:
  static __m128i Splat(int byte) noexcept { return _mm_set1_epi8(static_cast<char>(byte)); }
};

#elif defined(MULTIDICT_NEON)

struct Vector {
  static constexpr const char* kName = "neon";
  uint8x16_t lanes;

  static Vector Load(const uint8_t* from) noexcept { return {vld1q_u8(from)}; }
  static Vector LoadWide(const char16_t* from) noexcept {
    const auto* units = reinterpret_cast<const uint16_t*>(from);
    return {vqmovn_high_u16(vqmovn_u16(vld1q_u16(units)), vld1q_u16(units + 8))};
  }
  static Vector Filled(uint8_t byte) noexcept { return {vdupq_n_u8(byte)}; }
  Vector Within(uint8_t low, uint8_t high) const noexcept {
    return {vcleq_u8(vsubq_u8(lanes, vdupq_n_u8(low)), vdupq_n_u8(high - low))};
  }
  Vector Equals(uint8_t byte) const noexcept { return {vceqq_u8(lanes, vdupq_n_u8(byte))}; }
  Vector operator|(Vector other) const noexcept { return {vorrq_u8(lanes, other.lanes)}; }
  Vector operator&(Vector other) const noexcept { return {vandq_u8(lanes, other.lanes)}; }
  Vector Replace(uint8_t byte, uint8_t by) const noexcept {
    return {vbslq_u8(Equals(byte).lanes, vdupq_n_u8(by), lanes)};
  }
  // NEON has no movemask: give each lane the weight of its bit, and add up each half.
  uint64_t Bits() const noexcept {
    const uint8x16_t bits = vandq_u8(lanes, vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201)));
    return uint64_t{vaddv_u8(vget_low_u8(bits))} | uint64_t{vaddv_u8(vget_high_u8(bits))} << 8;
  }
  // Quicker than Bits: a narrowing shift leaves four bits per lane in one word.
  size_t First() const noexcept {
    const uint8x8_t nibbles = vshrn_n_u16(vreinterpretq_u16_u8(lanes), 4);
    const uint64_t bits = vget_lane_u64(vreinterpret_u64_u8(nibbles), 0);
    return bits == 0 ? kWidth : LowestBit(bits) / 4;
  }
  void Store(uint8_t* to) const noexcept { vst1q_u8(to, lanes); }
  void StoreWide(char16_t* to) const noexcept {
    vst1q_u16(reinterpret_cast<uint16_t*>(to), vmovl_u8(vget_low_u8(lanes)));
    vst1q_u16(reinterpret_cast<uint16_t*>(to + 8), vmovl_high_u8(lanes));
  }
};

#else

using Vector = PortableVector;

#endif

inline void Prefetch([[maybe_unused]] const void* address) noexcept {
#if defined(__GNUC__)
  __builtin_prefetch(address, 1);
#endif
}

}  // namespace multidict
