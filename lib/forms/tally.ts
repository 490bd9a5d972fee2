import type { Settings } from './options';

/** Holds the parts of one body to the limits. */
export class Tally {
  private readonly settings: Settings;
  private fields = 0;
  private bytes = 0;
  private files = 0;
  private fileBytes = 0;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** How many more bytes of fields there may be. */
  get room(): number {
    return this.settings.limits.maxBytes - this.bytes;
  }

  /** Counts a field, and some bytes of it. */
  addField(bytes: number): void {
    if (++this.fields > this.settings.limits.maxFields)
      this.settings.enforce('maxFields', this.fields);
    this.addBytes(bytes);
  }

  addBytes(bytes: number): void {
    this.bytes += bytes;
    if (this.room < 0) this.settings.enforce('maxBytes', this.bytes);
  }

  addFile(): void {
    this.settings.enforce('maxFiles', ++this.files);
  }

  addFileBytes(bytes: number): void {
    this.settings.enforce('maxFileBytes', (this.fileBytes += bytes));
  }
}
