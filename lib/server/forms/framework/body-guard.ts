// Where a handler expects a file in `body`, a client must not be able to put an object of its own making,
// such as `{ path: '/etc/passwd' }`.
import { isPlainObject } from '../../../core/pairs';
import { isNumber } from '../../../http/query/brackets';
import { addFieldToError, malformed } from '../errors';
import type { FileRules, Rule } from '../rules/file-rules';

/** A node in the tree of the rules' paths. */
interface Node {
  /** The rule whose path ends here. */
  rule?: Rule;
  readonly children: Map<string, Node>;
}

function refusal({ name }: Rule): unknown {
  return addFieldToError(malformed('an object was sent in the place of a file'), name, undefined);
}

/** Refuses a plain object that is `value`, or is in it at any depth of arrays, unless `allows` it. */
function refuseObjects(value: unknown, rule: Rule, allows?: (keys: string[]) => boolean): void {
  // JSON can be nested deeper than the stack.
  for (const stack = [value]; stack.length > 0;) {
    const next = stack.pop();
    if (Array.isArray(next)) for (const item of next) stack.push(item);
    else if (isPlainObject(next) && !allows?.(Object.keys(next))) throw refusal(rule);
  }
}

function checkChildren(value: unknown, { children }: Node): void {
  if (!Array.isArray(value) && !isPlainObject(value)) return;
  const container = value as Record<string, unknown>;
  const element = children.get('');
  for (const [key, child] of children) {
    if (Object.hasOwn(container, key)) check(container[key], child);
  }
  if (element === undefined) return;
  for (const key of Object.keys(container)) {
    if (isNumber(key)) check(container[key], element);
    // An object in the place of an array of files.
    else if (element.rule !== undefined && !children.has(key)) throw refusal(element.rule);
  }
}

function check(value: unknown, node: Node): void {
  if (typeof value !== 'object') return;
  const { rule, children } = node;
  // With rules for both `doc` and `doc[thumbnail]`, `doc` may be an object with that one key.
  const leadsToRule = (key: string): boolean =>
    children.has(key) || (isNumber(key) && children.has(''));
  if (rule !== undefined)
    refuseObjects(value, rule, (keys) => keys.length > 0 && keys.every(leadsToRule));
  checkChildren(value, node);
}

/** The function that throws a 400 if a body has an object under a name that `rules` has. */
export function bodyGuard(rules: FileRules): (body: unknown) => void {
  const root: Node = { children: new Map() };
  for (const rule of rules.all) {
    let node = root;
    for (const segment of rule.path) {
      if (!node.children.has(segment)) node.children.set(segment, { children: new Map() });
      node = node.children.get(segment) as Node;
    }
    node.rule = rule;
  }
  const hasBrackets = rules.all.some(({ path }) => path.length > 1);
  return (body) => {
    if (!isPlainObject(body)) return;
    for (const [key, node] of root.children) if (Object.hasOwn(body, key)) check(body[key], node);
    if (!hasBrackets) return;
    // Without `nest` a handler reads `body['photo[0]']`, and JSON can have that key too.
    for (const key of Object.keys(body)) {
      const rule = typeof body[key] === 'object' ? rules.find(key) : undefined;
      if (rule !== undefined && rule.path.length > 1) refuseObjects(body[key], rule);
    }
  };
}
