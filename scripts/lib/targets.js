// The shipped binaries, and zig's flags for each.

// -Wl,--gc-sections and native/platform/runtime.cc keep all but a few functions of libc++ out.
const COMMON = [
  '-std=c++17 -O3 -s -shared -fPIC -fvisibility=hidden -fno-exceptions -fno-rtti',
  '-ffunction-sections -fdata-sections -DNAPI_VERSION=8 -DNAPI_DISABLE_CPP_EXCEPTIONS',
  '-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS -DBUILDING_NODE_EXTENSION',
].join(' ');
const LINUX = '-Wl,--gc-sections -Wl,--version-script=native/platform/exports.map';
const MACOS = '-Wl,-dead_strip -undefined dynamic_lookup';
const WINDOWS = '-Wl,--gc-sections native/platform/windows_imports.cc';

const flags = (target, extra) => `-target ${target} ${COMMON} ${extra}`;

/** Flags by path within prebuilds/. */
const TARGETS = {
  'linux-x64/multidict-native.glibc.node': flags('x86_64-linux-gnu.2.17', LINUX),
  'linux-x64/multidict-native.musl.node': flags('x86_64-linux-musl', LINUX),
  'linux-arm64/multidict-native.glibc.node': flags('aarch64-linux-gnu.2.17', LINUX),
  'linux-arm64/multidict-native.musl.node': flags('aarch64-linux-musl', LINUX),
  'darwin-x64/multidict-native.node': flags('x86_64-macos.10.15', MACOS),
  'darwin-arm64/multidict-native.node': flags('aarch64-macos.11.0', MACOS),
  'win32-x64/multidict-native.node': flags('x86_64-windows-gnu', WINDOWS),
};

/** The zig to use: the one named by ZIG, or else the one on PATH. */
const zig = process.env.ZIG || 'zig';

/** The flags and native/platform/runtime.cc are fitted to this version's libc++. */
const ZIG_VERSION = '0.15.2';

module.exports = { TARGETS, zig, ZIG_VERSION };
