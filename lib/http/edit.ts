// The one routine under `editQuery` and `editCookies`. It copies the fields that stay from the old
// text, and writes only those whose name or value is new.
import { keyText } from '../core/istr';
import { adoptPairs, type MultiDict } from '../core/multidict';
import { isIterable, isRecord } from '../core/pairs';
import { SCAN_LIMIT, Table } from '../core/table';
import { EXACT } from '../engine/case';
import { typeName } from '../support/describe';
import { hasMethod } from '../support/guards';
import { codeAt, indexOrEnd } from '../support/text';
import { type Changes, collectChanges } from './changes';
import { collectTexts, type ValueText } from './text-pairs';

/** The changes to make, or a function that makes them in the dictionary that it is given. */
export type Edit<V> = Changes<V> | ((fields: MultiDict<string>) => unknown);

/** How the fields of one kind of text are read and written. */
export interface Syntax {
  /** The character between two fields. */
  readonly delimiter: string;
  /** The same with the white space that is usually written after it. */
  readonly separator: string;
  readonly valueText: ValueText;
  /** Where the name of a field starts, if the field itself does at `start`. */
  skipToName(text: string, start: number): number;
  /** Whether a name that starts with this character still does so when it is decoded. */
  isLiteral(code: number): boolean;
  /** The decoded name of a field. */
  nameOf(field: string): string;
  /** The decoded value of a field. */
  valueOf(field: string): string;
  /** Writes a field. If it replaces an `old` one of that name, the name keeps its spelling. */
  write(name: string, value: string, old: string | undefined): string;
  tooManyFields(maxFields: number): Error;
}

/** Where a field stands in the text. */
interface Span {
  readonly start: number;
  readonly end: number;
  /** The {@link initialBit} of its name, or all bits if that takes decoding. */
  readonly initial: number;
}

/** A decoded field, with the span of the old one that it is, if any. */
class Pair {
  constructor(
    readonly name: string,
    readonly value: string,
    public span: Span | undefined,
  ) {}
}

/** What an edit has made of the fields. */
interface Outcome {
  /** All the fields after it. Those that it did not reach are still spans. */
  readonly edited: (Span | Pair)[];
  /** The old fields that it reached, and whose text a pair of `edited` may get. */
  readonly reached: Pair[];
}

const ANY_INITIAL = -1;

/** One of 32 bits for the first character of a name, by which most fields are passed over unread. */
const initialBit = (code: number): number => 1 << (code % 32);

function split(text: string, syntax: Syntax, maxFields: number): Span[] {
  const fields: Span[] = [];
  for (let start = 0, end: number; start < text.length; start = end + 1) {
    end = indexOrEnd(text, syntax.delimiter, start);
    const first = syntax.skipToName(text, start);
    if (first === end) continue;
    if (fields.length === maxFields) throw syntax.tooManyFields(maxFields);
    const code = codeAt(text, first);
    const initial = syntax.isLiteral(code) ? initialBit(code) : ANY_INITIAL;
    fields[fields.length] = { start, end, initial };
  }
  return fields;
}

function initialsOf(cells: readonly unknown[]): number {
  let initials = 0;
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at] as string;
    initials |= name === '' ? ANY_INITIAL : initialBit(codeAt(name, 0));
  }
  return initials;
}

/** As `update`. The values of other fields are never decoded. */
function update(
  method: string,
  text: string,
  fields: Span[],
  changes: unknown,
  syntax: Syntax,
): Outcome {
  if (!isIterable(changes) && !isRecord(changes)) {
    const wanted = 'an object, pairs, a Map or a function';
    throw new TypeError(`${method}: the changes must be ${wanted}, not ${typeName(changes)}`);
  }
  const rules = { mode: EXACT, name: keyText, value: syntax.valueText } as const;
  const { pairs, removed } = collectChanges(method, [changes], rules);
  const hasValues = pairs.length > 0;
  // A value is `null` for a removal, and once it has been given to an old field.
  const unused = new Table<string | null>(EXACT, pairs);
  for (const name of removed) unused.append(name, null);
  const initials = initialsOf(unused.cells);
  /** By the first position of a name that has been met, the position of its next value, or -1. */
  const cursors: number[] = [];

  const edited: Outcome['edited'] = [];
  const reached: Pair[] = [];
  for (const span of fields) {
    const field = span.initial & initials ? text.slice(span.start, span.end) : undefined;
    const first = field === undefined ? -1 : unused.find(syntax.nameOf(field));
    if (field === undefined || first < 0) {
      edited[edited.length] = span;
    } else if (hasValues) {
      const name = unused.keyAt(first);
      reached[reached.length] = new Pair(name, syntax.valueOf(field), span);
      const position = cursors[first] ?? first;
      const value = position < 0 ? null : unused.valueAt(position);
      if (value === null) continue;
      edited[edited.length] = new Pair(name, value, undefined);
      unused.cells[position * 2 + 1] = null;
      cursors[first] = unused.findNext(name, position);
    }
  }
  addNew(edited, unused.cells);
  return { edited, reached };
}

/** Lets `edit` change a dictionary of all the fields. */
function call(
  method: string,
  text: string,
  fields: Span[],
  edit: (fields: MultiDict<string>) => unknown,
  syntax: Syntax,
): Outcome {
  const reached = fields.map((span) => {
    const field = text.slice(span.start, span.end);
    return new Pair(syntax.nameOf(field), syntax.valueOf(field), span);
  });
  const pairs: string[] = [];
  for (const { name, value } of reached) pairs.push(name, value);
  const dictionary = adoptPairs<string>(pairs);
  if (hasMethod(edit(dictionary), 'then')) {
    throw new TypeError(
      `${method}: the function returned a promise, so its edit would come too late`,
    );
  }
  const edited: Pair[] = [];
  addNew(edited, collectTexts(method, dictionary, syntax.valueText));
  return { edited, reached };
}

function addNew(edited: Outcome['edited'], cells: readonly unknown[]): void {
  for (let at = 0; at < cells.length; at += 2) {
    const value = cells[at + 1];
    if (typeof value === 'string') edited.push(new Pair(cells[at] as string, value, undefined));
  }
}

/** The old fields that an edit has reached. Each gives its span to one edited pair at most. */
class OldFields {
  /** Unlike a `Map`, it stays fast on keys that a client has built to collide. A few fields need none. */
  private readonly table: Table<Pair> | undefined = undefined;

  constructor(private readonly pairs: Pair[]) {
    if (pairs.length <= SCAN_LIMIT) return;
    this.table = new Table<Pair>(EXACT, []);
    for (const pair of pairs) {
      this.table.append(keyOf(pair.name, pair.value), pair);
      this.table.append(keyOf(pair.name, undefined), pair);
    }
  }

  /** Takes the span of the first field that is left with this name, and with `value` if that is given. */
  take(name: string, value: string | undefined): Span | undefined {
    const { table } = this;
    if (table === undefined) {
      for (const pair of this.pairs) {
        if (pair.span === undefined || pair.name !== name) continue;
        if (value === undefined || pair.value === value) return takeSpan(pair);
      }
      return undefined;
    }
    const key = keyOf(name, value);
    for (let position: number; (position = table.find(key)) >= 0;) {
      const span = takeSpan(table.take(position));
      if (span !== undefined) return span;
    }
    return undefined;
  }
}

function keyOf(name: string, value: string | undefined): string {
  return `${name.length} ${name}${value === undefined ? '' : `=${value}`}`;
}

function takeSpan(pair: Pair): Span | undefined {
  const { span } = pair;
  pair.span = undefined;
  return span;
}

/** Writes the edited fields. Old fields that are still neighbours are copied as one slice. */
function join(text: string, edited: Outcome['edited'], olds: OldFields, syntax: Syntax): string {
  // An old field brings its own white space, unless it was the first.
  const before = (old: Span | undefined): string =>
    old?.start ? syntax.delimiter : syntax.separator;
  let joined = '';
  for (let at = 0; at < edited.length;) {
    const isFirst = at === 0;
    const item = edited[at++];
    const span = spanOf(item);
    if (span === undefined) {
      const { name, value } = item as Pair;
      const old = olds.take(name, undefined);
      if (!isFirst) joined += before(old);
      joined += syntax.write(name, value, old && text.slice(old.start, old.end));
    } else {
      let { end } = span;
      for (; at < edited.length; at++) {
        const next = spanOf(edited[at]);
        if (next?.start !== end + 1) break;
        end = next.end;
      }
      if (!isFirst) joined += before(span);
      joined += text.slice(span.start, end);
    }
  }
  return joined;
}

function spanOf(item: Span | Pair): Span | undefined {
  return item instanceof Pair ? item.span : item;
}

/**
 * Edits a text of fields.
 *
 * @returns The new text, or `undefined` if the fields are the same.
 */
export function editFields(
  method: string,
  text: string,
  changes: unknown,
  syntax: Syntax,
  maxFields: number,
): string | undefined {
  const fields = split(text, syntax, maxFields);
  const { edited, reached } =
    typeof changes === 'function'
      ? call(method, text, fields, changes as () => unknown, syntax)
      : update(method, text, fields, changes, syntax);
  const olds = new OldFields(reached);
  let isSame = edited.length === fields.length;
  for (let at = 0; at < edited.length; at++) {
    const item = edited[at];
    const span = item instanceof Pair ? (item.span = olds.take(item.name, item.value)) : item;
    isSame &&= span === fields[at];
  }
  return isSame ? undefined : join(text, edited, olds, syntax);
}
