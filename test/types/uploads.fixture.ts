import type { IncomingMessage } from 'node:http';
import { type FileRule, readForm, readParts, UploadedFile } from 'multidict-native/forms';

const avatar: FileRule = { maxFiles: 1, types: ['image/*'] };

export async function upload(req: IncomingMessage, url: string) {
  const form = await readForm(req, {
    files: { avatar },
    filter: ({ type }) => type !== '',
    uploadDir: '.',
  });
  const body = await form.toFormData();
  for (const [name, value] of form.entries()) {
    if (!(value instanceof UploadedFile)) continue;
    body.append(name, await value.toFile());
    body.append(name, new File([await value.bytes()], value.name));
  }
  for await (const part of readParts(req)) body.append('part', new Blob([await part.bytes()]));
  // @ts-expect-error It stores nothing.
  readParts(req, { uploadDir: '.' });
  return fetch(url, { method: 'POST', body });
}
