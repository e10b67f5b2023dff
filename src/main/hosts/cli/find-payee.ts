import { foldName } from '../../../shared/contact.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { Invocation } from './invocation.ts';

/** The id of the payee with this name, in any case, or with this id. */
export async function findPayee({ api }: Invocation, text: string): Promise<string> {
  const payee = (await api.payees.list()).find(
    ({ id, name }) => id === text || foldName(name) === foldName(text),
  );
  if (!payee) throw new RefusedError(`No payee is named ${quoted(text)}.`);
  return payee.id;
}
