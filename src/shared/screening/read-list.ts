// Reads a list as a stream, where its bytes are. A page or a command sends on only the addresses.
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { RefusedError } from '../errors.ts';
import { containsAddress, parseAnyAddress } from '../families/addresses.ts';
import { type ListFile, LONGEST_TEXT, MOST_ADDRESSES } from './lists.ts';
import { type ListReader, sdnReader } from './sdn.ts';

/** SDN.XML has about 30 MB. */
const MOST_BYTES = 250_000_000;
const LONGEST_LINE = 10_000;

/** XML is OFAC's list, and any other text is the team's own. */
export async function readList(name: string, chunks: AsyncIterable<Uint8Array>): Promise<ListFile> {
  const hash = sha256.create();
  const decoder = new TextDecoder();
  let reader: ListReader | undefined;
  let bytes = 0;

  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > MOST_BYTES) throw new RefusedError(`${name} has more than 250 MB.`);
    hash.update(chunk);

    const text = decoder.decode(chunk, { stream: true });
    if (!reader && text.trim() !== '')
      reader = text.trimStart().startsWith('<') ? sdnReader(name) : plainReader(name);
    reader?.write(text);
  }
  if (!reader) throw new RefusedError(`${name} is empty.`);

  const file = reader.end();
  if (file.entries.length > MOST_ADDRESSES)
    throw new RefusedError(`${name} has more than 100,000 addresses.`);
  return { ...file, digest: bytesToHex(hash.digest()) };
}

/** An address on each line, and then perhaps a note. A line that begins with # is a comment. */
function plainReader(name: string): ListReader {
  const entries: ListFile['entries'] = [];
  let [rest, line] = ['', 0];

  function take(text: string): void {
    line++;
    const [, first = '', note = ''] = /^([^\s,;]*)[\s,;]*(.*)$/s.exec(text.trim()) ?? [];
    const address = first.replaceAll('"', '');
    const isHeader = entries.length === 0 && /^address(es)?$/i.test(address);
    if (text.trim() === '' || address.startsWith('#') || isHeader) return;

    // A wrong checksum is no reason to pay it.
    const parsed = /^0x[\da-f]{40}$/i.test(address) ? { value: address } : parseAnyAddress(address);
    if ('error' in parsed)
      throw new RefusedError(`${name}, line ${line}: ${parsed.error} Nothing was loaded.`);
    // Taken for a note, it would be left off the list unnoticed.
    if (containsAddress(note))
      throw new RefusedError(
        `${name}, line ${line}: it has more than one address. Put each on a line of its own. Nothing was loaded.`,
      );
    entries.push({ address, label: note.slice(0, LONGEST_TEXT) });
  }

  return {
    write(text) {
      const lines = (rest + text).split(/\r\n|\n|\r(?!$)/);
      rest = lines.pop() ?? '';
      for (const each of lines) take(each);
      if (rest.length > LONGEST_LINE)
        throw new RefusedError(
          `${name}, line ${line + 1}: it is too long for a list of addresses.`,
        );
    },
    end() {
      take(rest);
      return { list: 'own', published: null, records: 0, entries, fault: null };
    },
  };
}
