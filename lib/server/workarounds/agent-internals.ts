// Fault: an agent cannot be asked for a new connection, and has no documented member that every agent
// shares. So its `options` are copied to an empty agent, and `addRequest` and `createSocket` are read
// to recognise an agent, and one that pools or connects in a way that the copy would bypass.
// Versions: Node 20 to 26.
// Test: "a retry leaves most of the 50 idle connections", in test/server/proxy/suite/connections.js.
import type { Agent, AgentOptions } from 'node:http';
import { hasMethod } from '../../support/guards';

type Internals = Agent & Record<'addRequest' | 'createSocket' | 'options', object>;

/** Whether node:http would take `value` for an agent. */
export function isAgent(value: unknown): boolean {
  return hasMethod(value, 'addRequest');
}

/** An agent that connects as `agent` does and keeps nothing, or `undefined` if none can be made. */
export function emptyCopyOf(
  agent: Agent,
  Base: new (options: AgentOptions) => Agent,
): Agent | undefined {
  const { addRequest, createSocket, options } = agent as Internals;
  const empty = new Base({ ...options, keepAlive: false }) as Internals;
  if (addRequest !== empty.addRequest || createSocket !== empty.createSocket) return undefined;
  return Object.assign(empty, { createConnection: agent.createConnection.bind(agent) });
}
