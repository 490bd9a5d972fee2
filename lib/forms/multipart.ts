import { MultiDict } from '../core/multidict';
import type { Charset } from '../encoding';
import { CHARSET_FIELD, clientCharset } from './charsets';
import { METHOD } from './errors';
import type { Settings } from './options';
import { decodeSent, describePart, type SentText } from './part';
import { ByteQueue } from './streams/byte-queue';
import type { Spool } from './streams/spool';
import { UploadedFile } from './uploaded-file';

/** A part that has been read, with its place among the bytes of the values or of the files. */
interface Entry {
  readonly name: SentText;
  readonly start: number;
  size: number;
}

interface FieldEntry extends Entry {
  readonly label: string | undefined;
}

interface FileEntry extends Entry {
  readonly filename: SentText | undefined;
  readonly type: string;
  readonly head: string;
}

/**
 * Sorts the pieces of a multipart body into fields and files. All the files go into one spool, end
 * to end, so that a form costs one buffer and one descriptor however many it has.
 */
export async function readMultipart(
  pieces: AsyncIterable<string | Buffer>,
  declared: Charset | undefined,
  settings: Settings,
  spool: Spool,
): Promise<{ fields: MultiDict<string>; files: MultiDict<UploadedFile> }> {
  const fields: FieldEntry[] = [];
  const files: FileEntry[] = [];
  const values = new ByteQueue();
  let fieldBytes = 0;
  let inFile = false;
  for await (const piece of pieces) {
    if (typeof piece === 'string') {
      const { name, filename, isFile, type, label } = describePart(piece);
      inFile = isFile;
      if (isFile) {
        files.push({ name, filename, type, head: piece, start: spool.size, size: 0 });
        settings.enforce('maxFiles', files.length);
      } else {
        fields.push({ name, label, start: values.length, size: 0 });
        settings.enforce('maxFields', fields.length);
        settings.enforce('maxBytes', (fieldBytes += name.bytes.length + (label?.length ?? 0)));
      }
    } else if (inFile) {
      settings.enforce('maxFileBytes', spool.size + piece.length);
      await spool.write(METHOD, spool.size, piece);
      files[files.length - 1].size += piece.length;
    } else {
      settings.enforce('maxBytes', (fieldBytes += piece.length));
      values.push(piece);
      fields[fields.length - 1].size += piece.length;
    }
  }

  // Nothing is decoded before the end, since `_charset_` may be the last field.
  const valueOf = ({ start, size, label }: FieldEntry, charset: Charset): string =>
    decodeSent({ bytes: values.view().subarray(start, start + size), label }, charset);
  const named = fields.find(({ name }) => name.bytes.toString('latin1') === CHARSET_FIELD);
  const charset =
    declared ?? clientCharset(named && valueOf(named, settings.charset)) ?? settings.charset;

  const form = { fields: new MultiDict<string>(), files: new MultiDict<UploadedFile>() };
  for (const field of fields) {
    form.fields.add(decodeSent(field.name, charset), valueOf(field, charset));
  }
  for (const file of files) {
    const sentName = file.filename === undefined ? '' : decodeSent(file.filename, charset);
    form.files.add(decodeSent(file.name, charset), new UploadedFile(spool, sentName, file));
  }
  return form;
}
