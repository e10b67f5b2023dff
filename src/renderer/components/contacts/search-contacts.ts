import { type Contact, foldName } from '../../../shared/contact.ts';
import { asStored } from '../../format/pasted.ts';

/** Any shorter text is part of nearly every address. */
const FEWEST_DIGITS = 4;

/** Those whose name or address holds the text, in any case. */
export function searchContacts<Each extends Contact>(
  contacts: readonly Each[],
  text: string,
): Each[] {
  const wanted = foldName(asStored(text.trim()));
  const couldBeHex = wanted.length >= FEWEST_DIGITS || wanted.startsWith('0x');

  return contacts.filter(
    ({ name, address }) =>
      foldName(name).includes(wanted) || (couldBeHex && address.toLowerCase().includes(wanted)),
  );
}
