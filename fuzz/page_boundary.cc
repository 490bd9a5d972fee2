// Linked with a scanner's fuzz target in place of libFuzzer. Feeds it every prefix of each file
// given, placed right before an unreadable page and right after one, so that a stray read faults
// even without a sanitizer.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstring>
#include <fstream>
#include <iterator>
#include <string>

#include "check.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

int main(int count, char** files) {
  const size_t page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  void* pages = mmap(nullptr, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(pages != MAP_FAILED && count > 1);
  uint8_t* middle = static_cast<uint8_t*>(pages) + page;
  CHECK(mprotect(middle, page, PROT_READ | PROT_WRITE) == 0);

  size_t runs = 0;
  for (int i = 1; i < count; i++) {
    std::ifstream file(files[i], std::ios::binary);
    const std::string input(std::istreambuf_iterator<char>(file), {});
    CHECK(!input.empty() && input.size() <= page);
    for (size_t size = 0; size <= input.size(); size++, runs++) {
      for (uint8_t* start : {middle + page - size, middle}) {
        std::memcpy(start, input.data(), size);
        LLVMFuzzerTestOneInput(start, size);
      }
    }
  }
  std::printf("%zu inputs at each page boundary\n", runs);
}
