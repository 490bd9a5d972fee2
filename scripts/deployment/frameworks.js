// Makes a production build of an application in each framework, with the packed tarball. The server
// is run away from the project, must do the jobs of app/jobs.js, and must report the engine that the
// manual says. This takes minutes, so CI leaves it out.
//
// usage: npm run test:deploy:frameworks [-- PART_OF_A_NAME ...]
// needs: Node 22.12 or later
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');

const { assertBackend, cleanEnvironment, NATIVE, runChecks } = require('../lib/checks');
const { binOf, run } = require('../lib/project');
const {
  documentedEngine,
  installedProject,
  newFolder,
  settingsFor,
  withoutProject,
} = require('./project');

const env = { ...cleanEnvironment, DO_NOT_TRACK: '1', NEXT_TELEMETRY_DISABLED: '1' };
const HOST = '127.0.0.1';

async function freePort() {
  const server = net.createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a built server, asks it to do the jobs, and returns its backend. */
async function askServer(cwd, script, settings) {
  const PORT = await freePort();
  const options = {
    cwd,
    env: { ...env, ...settings, PORT, HOST, HOSTNAME: HOST },
    timeout: 120_000,
  };
  const server = spawn(process.execPath, [script], { ...options, killSignal: 'SIGKILL' });
  const closed = once(server, 'close');
  let log = '';
  try {
    await new Promise((resolve, reject) => {
      const note = (chunk) => /Listening on|Ready in/.test((log += chunk)) && resolve();
      for (const output of [server.stdout, server.stderr]) output.on('data', note);
      closed.then(() => reject(new Error(`the server stopped:\n${log}`)), reject);
    });
    const response = await fetch(`http://${HOST}:${PORT}/jobs`);
    const body = await response.text();
    assert.equal(response.status, 200, `${body}\n${log}`);
    return JSON.parse(body);
  } finally {
    server.kill('SIGKILL');
    await closed;
  }
}

/** Moves a build's `output` folder out of the project, and checks the server in it. */
function expectDeployed(reason, project, output, script) {
  const moved = path.join(newFolder(), 'output');
  fs.renameSync(path.join(project, output), moved);
  return withoutProject(project, async () =>
    assertBackend(reason, await askServer(moved, script, settingsFor(reason))),
  );
}

function nitro(template, name) {
  const cwd = installedProject(template);
  run(process.execPath, [binOf(name, 'nitro', cwd), 'build'], { cwd, env });
  return expectDeployed(documentedEngine('Nitro 2 and 3'), cwd, '.output', 'server/index.mjs');
}

let nextProject;

function next(reason, bundler, settings) {
  const cwd = (nextProject ??= installedProject('next'));
  const config = JSON.stringify({ output: 'standalone', ...settings });
  fs.writeFileSync(path.join(cwd, 'next.config.js'), `module.exports = ${config};`);
  fs.rmSync(path.join(cwd, '.next'), { recursive: true, force: true });
  run(process.execPath, [binOf('next', 'next', cwd), 'build', bundler], { cwd, env });
  return expectDeployed(reason, cwd, '.next/standalone', 'server.js');
}

const EXTERNAL = { serverExternalPackages: ['multidict-native'] };

runChecks('frameworks', {
  'Nitro 2': () => nitro('nitro2', 'nitropack'),
  'Nitro 3': () => nitro('nitro3', 'nitro'),
  'Next with Turbopack': () => next(documentedEngine('Next.js'), '--turbopack'),
  'Next with Turbopack, external': () => next(NATIVE, '--turbopack', EXTERNAL),
  'Next with webpack': () => next(documentedEngine('Next.js'), '--webpack'),
  'Next with webpack, external': () => next(NATIVE, '--webpack', EXTERNAL),
});
