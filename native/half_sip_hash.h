// HalfSipHash-1-3 with 32 bits of output, by Aumasson and Bernstein:
// https://github.com/veorq/SipHash
#pragma once

#include <cstddef>
#include <cstdint>

namespace multidict {

class HalfSipHash {
 public:
  HalfSipHash(uint32_t k0, uint32_t k1) noexcept
      : v0_(k0), v1_(k1), v2_(k0 ^ 0x6c796765), v3_(k1 ^ 0x74656462) {}

  // Takes the next four bytes, little-endian.
  void Absorb(uint32_t word) noexcept {
    v3_ ^= word;
    Round();
    v0_ ^= word;
  }

  // Takes the last zero to three bytes and the length of the whole message.
  uint32_t Finish(uint32_t tail, size_t length) noexcept {
    Absorb(tail | static_cast<uint32_t>(length) << 24);
    v2_ ^= 0xff;
    for (int i = 0; i < 3; i++) Round();
    return v1_ ^ v3_;
  }

 private:
  static uint32_t Rotate(uint32_t word, int by) noexcept { return word << by | word >> (32 - by); }

  void Round() noexcept {
    v0_ += v1_;
    v2_ += v3_;
    v1_ = Rotate(v1_, 5) ^ v0_;
    v3_ = Rotate(v3_, 8) ^ v2_;
    v0_ = Rotate(v0_, 16) + v3_;
    v2_ += v1_;
    v3_ = Rotate(v3_, 7) ^ v0_;
    v1_ = Rotate(v1_, 13) ^ v2_;
    v2_ = Rotate(v2_, 16);
  }

  uint32_t v0_, v1_, v2_, v3_;
};

}  // namespace multidict
