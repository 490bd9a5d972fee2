// The one routine under `editQuery` and `editCookies`. It works on fields as they were written, and
// writes only those whose name or value is new.
import { keyText } from '../core/istr';
import { adoptPairs, type MultiDict } from '../core/multidict';
import { isIterable, isRecord } from '../core/pairs';
import { Table } from '../core/table';
import { EXACT } from '../engine/case';
import { typeName } from '../support/describe';
import { hasMethod } from '../support/guards';
import { type ChangeRules, type Changes, collectChanges } from './changes';
import { collectTexts, type ValueText } from './text-pairs';

/** The changes to make, or a function that makes them in the dictionary that it is given. */
export type Edit<V> = Changes<V> | ((fields: MultiDict<string>) => unknown);

/** How the fields of one kind of text are read and written. */
export interface Syntax {
  /** The decoded name of a field. */
  nameOf(field: string): string;
  /** The decoded value of a field. */
  valueOf(field: string): string;
  readonly valueText: ValueText;
  /** Writes a field. If it replaces an `old` one of that name, the name keeps its spelling. */
  write(name: string, value: string, old: string | undefined): string;
}

/** A field that the edit has reached: as it was written, if it was, and what it decodes to. */
interface Field {
  readonly name: string;
  readonly value: string;
  text: string | undefined;
}

/** The fields after an edit, of which those that it did not reach are still text; and those that it reached. */
interface Outcome {
  readonly edited: (string | Field)[];
  readonly reached: Field[];
}

/** As `update`. Of the other fields, only the names are decoded. */
function update(method: string, fields: string[], changes: unknown, syntax: Syntax): Outcome {
  if (!isIterable(changes) && !isRecord(changes)) {
    const wanted = 'an object, pairs, a Map or a function';
    throw new TypeError(`${method}: the changes must be ${wanted}, not ${typeName(changes)}`);
  }
  const rules: ChangeRules = { mode: EXACT, name: keyText, value: syntax.valueText };
  const { pairs, removed } = collectChanges(method, [changes], rules);
  const named = new Table<string>(EXACT, pairs.slice());
  for (const name of removed) named.append(name, '');
  const unused = new Table<string>(EXACT, pairs);

  const edited: Outcome['edited'] = [];
  const reached: Field[] = [];
  for (const text of fields) {
    const name = syntax.nameOf(text);
    if (named.find(name) < 0) {
      edited.push(text);
      continue;
    }
    reached.push({ name, value: syntax.valueOf(text), text });
    const position = unused.find(name);
    if (position >= 0) edited.push({ name, value: unused.take(position), text: undefined });
  }
  addNew(edited, unused.pairs());
  return { edited, reached };
}

/** Lets `edit` change a dictionary of all the fields. */
function call(
  method: string,
  fields: string[],
  edit: (fields: MultiDict<string>) => unknown,
  syntax: Syntax,
): Outcome {
  const reached = fields.map((text): Field => {
    return { name: syntax.nameOf(text), value: syntax.valueOf(text), text };
  });
  const pairs: string[] = [];
  for (const { name, value } of reached) pairs.push(name, value);
  const dictionary = adoptPairs<string>(pairs);
  if (hasMethod(edit(dictionary), 'then')) {
    throw new TypeError(
      `${method}: the function returned a promise, so its edit would come too late`,
    );
  }
  const edited: Field[] = [];
  addNew(edited, collectTexts(method, dictionary, syntax.valueText));
  return { edited, reached };
}

function addNew(edited: Outcome['edited'], pairs: readonly string[]): void {
  for (let at = 0; at < pairs.length; at += 2) {
    edited.push({ name: pairs[at], value: pairs[at + 1], text: undefined });
  }
}

/** Gives each edited field its text: that of an old field which decodes alike, or else a new one. */
function textsOf({ edited, reached }: Outcome, syntax: Syntax): string[] {
  // A table, unlike a `Map`, stays fast on keys that a client has built to collide.
  const alike = new Table<Field>(EXACT, []);
  const keyOf = ({ name, value }: Field): string => `${name.length} ${name}${value}`;
  for (const field of reached) alike.append(keyOf(field), field);
  for (const field of edited) {
    if (typeof field !== 'string') field.text = takeText(alike, keyOf(field));
  }
  const replaced = new Table<Field>(EXACT, []);
  for (const field of reached) if (field.text !== undefined) replaced.append(field.name, field);
  return edited.map((field) => {
    if (typeof field === 'string') return field;
    return field.text ?? syntax.write(field.name, field.value, takeText(replaced, field.name));
  });
}

/** Takes the text from the first field under `key` that still has its own. */
function takeText(fields: Table<Field>, key: string): string | undefined {
  const position = fields.find(key);
  if (position < 0) return undefined;
  const field = fields.take(position);
  const { text } = field;
  field.text = undefined;
  return text;
}

/**
 * Edits a list of fields, each as it was written.
 *
 * @returns The new list, or `undefined` if it is the same.
 */
export function editFields(
  method: string,
  fields: string[],
  changes: unknown,
  syntax: Syntax,
): string[] | undefined {
  const outcome =
    typeof changes === 'function'
      ? call(method, fields, changes as () => unknown, syntax)
      : update(method, fields, changes, syntax);
  const texts = textsOf(outcome, syntax);
  const isSame = texts.length === fields.length && texts.every((text, at) => text === fields[at]);
  return isSame ? undefined : texts;
}
