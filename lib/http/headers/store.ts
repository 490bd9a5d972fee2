// The state of a HeaderMap: its fields, and what has yet to be done to them before they are read in
// order or written out.
import { type Key, keyText } from '../../core/istr';
import { ITEMS, iterate, retainPairs } from '../../core/iterator';
import { type Lookup, Table } from '../../core/table';
import { ASCII } from '../../engine/case';
import { namePattern } from './common/name-pattern';
import { addSensitiveNames } from './common/sensitive';
import { joinRuns, type Runs, setValues, shortenRuns } from './runs';
import { checkName, checkValue, collectFlat, type ValuesInput } from './syntax';
import type { Fields, HeaderBlock } from './wire/block';

/** A block that is asked this often lives longer than a request, and a table answers it sooner. */
export const LOOKUPS_BEFORE_TABLE = 128;

/** What can be done to a table that may be out of order: lookups, and additions at the end. */
type Unordered = Lookup<string> & Pick<Table<string>, 'append' | 'extend' | 'merge'>;

export class FieldStore {
  /** The lower-case names that are marked as sensitive. */
  sensitive: Set<string> | undefined = undefined;
  /** Parsed text stays a block until a call needs more than a first value. Copies share a block. */
  private fields: HeaderBlock | Table<string>;
  /** Whether the fields came from `rawHeaders` unvalidated. They are validated before any output. */
  private needsValidation: boolean;
  private runs: Runs | undefined = undefined;

  /** Takes `fields` over without copying them. */
  constructor(fields: Fields | Table<string>, needsValidation = false) {
    this.fields = Array.isArray(fields) ? new Table<string>(ASCII, fields) : fields;
    this.needsValidation = needsValidation;
  }

  get size(): number {
    return this.fields.size;
  }

  /** The first value of `name`. */
  first(method: string, name: Key): string | undefined {
    const { fields } = this;
    const text = keyText(method, name);
    return fields instanceof Table ? fields.get(text, name, undefined) : this.scan(fields, text);
  }

  has(method: string, name: Key, value: string | undefined): boolean {
    if (value === undefined) return this.first(method, name) !== undefined;
    return this.table().has(keyText(method, name), name, value);
  }

  private scan(block: HeaderBlock, name: string): string | undefined {
    if (++block.lookups > LOOKUPS_BEFORE_TABLE) this.table();
    return block.get(name);
  }

  private table(): Table<string> {
    const { fields } = this;
    return fields instanceof Table ? fields : (this.fields = new Table(ASCII, fields.fields()));
  }

  /** The table as it is. Its type has only the methods that need no order among names. */
  unordered(): Unordered {
    return this.table();
  }

  /** The table, in order. */
  ordered(): Table<string> {
    const table = this.table();
    if (this.runs !== undefined) this.runs = void joinRuns(table, this.runs);
    return table;
  }

  /** The validated fields, which the caller must not change. Every output starts here. */
  validated(method: string): Table<string> {
    const table = this.ordered();
    if (!this.needsValidation) return table;
    const given = table.pairs();
    const valid = collectFlat(method, given);
    // If validation trimmed or converted a field, the output has the change and the store does not.
    if (valid.some((cell, at) => cell !== given[at])) return new Table<string>(ASCII, valid);
    this.needsValidation = false;
    return table;
  }

  /** Keeps the validated fields from now on. The caller may change them, but only to valid ones. */
  editable(method: string): Table<string> {
    const table = (this.fields = this.validated(method));
    this.needsValidation = false;
    return table;
  }

  set(method: string, name: Key, value: ValuesInput): void {
    const text = checkName(method, name);
    if (Array.isArray(value)) {
      const values = Array.from(value, (one) => checkValue(method, text, one));
      this.runs = setValues(this.table(), this.runs, text, values);
    } else {
      const valid = checkValue(method, text, value);
      this.table().set(text, valid, name);
      this.runs?.delete(text.toLowerCase());
    }
  }

  /** As {@link Table.update}, after removing the names in `removed`. */
  update(fields: string[], removed: readonly string[]): void {
    for (const name of removed) this.delete('update', name);
    this.table().update(fields);
    if (this.runs !== undefined) shortenRuns(this.runs, fields);
  }

  /** Removes the fields of a name or a pattern, or only those with exactly `value`. */
  delete(method: string, name: Key | RegExp, value?: string): boolean {
    const pattern = namePattern(name);
    if (pattern !== undefined) {
      const table = this.ordered();
      const { size } = table;
      retainPairs(table, iterate(table, ITEMS), (held, key) => {
        return !pattern.test(key) || (value !== undefined && held !== value);
      });
      return table.size < size;
    }
    const text = keyText(method, name);
    if (value !== undefined) return this.ordered().delete(text, name as Key, value);
    const found = this.table().delete(text, name as Key);
    if (found) this.runs?.delete(text.toLowerCase());
    return found;
  }

  markSensitive(names: Iterable<string> | undefined): void {
    if (names !== undefined) this.sensitive = addSensitiveNames(this.sensitive, names);
  }

  copy(): FieldStore {
    const { fields, needsValidation } = this;
    const copy = new FieldStore(
      fields instanceof Table ? this.ordered().copy() : fields,
      needsValidation,
    );
    copy.markSensitive(this.sensitive);
    return copy;
  }
}
