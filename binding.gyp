{
  "targets": [
    {
      "target_name": "multidict",
      "sources": [
        "native/addon.cc",
        "native/folded_keys.cc",
        "native/header_block.cc",
        "native/identity.cc",
        "native/multipart.cc",
        "native/table.cc",
        "native/urlencoded.cc",
        "native/utf8.cc"
      ],
      "include_dirs": ["<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": [
        "NAPI_VERSION=8",
        "NAPI_DISABLE_CPP_EXCEPTIONS",
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"
      ],
      "cflags_cc": ["-O3", "-fvisibility=hidden"],
      "xcode_settings": {
        "CLANG_CXX_LANGUAGE_STANDARD": "c++17",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES"
      }
    }
  ]
}
