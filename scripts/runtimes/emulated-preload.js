// Is loaded into every Node process of an emulated Jest run, to make up for what the emulator lacks.
if (process.platform === 'win32') {
  // Wine 8 cannot set a keep-alive delay, so a socket that asks for one before it connects, as
  // fetch's does, fails with "connect UNKNOWN".
  require('node:net').Socket.prototype.setKeepAlive = function () {
    return this;
  };
} else {
  // The kernel cannot start an arm64 program, so a child process must go through qemu too.
  process.execPath = process.env.EMULATED_NODE;
}
