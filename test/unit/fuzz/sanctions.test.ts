import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { listFileSchema } from '../../../src/shared/screening/lists.ts';
import { readList } from '../../../src/shared/screening/read-list.ts';
import { sdnXml } from '../../support/sdn.ts';
import { startTestServer } from '../../support/server.ts';
import { anyText, bytesOf, cutShort, damagedText, flipped } from './damage.ts';
import { fuzz, unlessRefused } from './run.ts';
import { TRON } from './samples.ts';

const ADDRESSES = [
  `0x${'ab'.repeat(20)}`,
  TRON.payee,
  'EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v',
];
const SDN = sdnXml(ADDRESSES, { others: 0 });
const OWN = `${ADDRESSES[0]}\n${ADDRESSES[1]}, Fraud\n${ADDRESSES[2]}`;

async function read(content: string | Buffer) {
  async function* chunks(bytes: Buffer): AsyncIterable<Uint8Array> {
    for (let at = 0; at < bytes.length; at += 997) yield bytes.subarray(at, at + 997);
  }
  const file = await unlessRefused(() => readList('The list', chunks(Buffer.from(content))));
  return file && listFileSchema.parse(file);
}

test('any file is a list, or is refused by name', async () => {
  const inside = (xml: string): string => SDN.replace('<sdnEntry>', `${xml}<sdnEntry>`);
  const laughs = Array.from({ length: 30 }, (_, n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`);
  const examples = [
    inside('&e30;').replace('<sdnList', `<!DOCTYPE sdnList [${laughs.join('')}]><sdnList`),
    inside('\0'.repeat(2_000_000)),
  ];
  const files = fc.oneof(damagedText(SDN), damagedText(OWN), anyText, bytesOf(0, 99));

  await fuzz(files, { runs: 150, reaches: ['read', 'refused'], examples }, async (content) =>
    (await read(content)) ? 'read' : 'refused',
  );
  expect(await read(inside('<a>'.repeat(1_000)))).toBeNull();
});

test('a flip or an early end never leaves a shorter list that counts as whole', async () => {
  // With no notes: a line break that turns into a letter would only make a note longer.
  const [sdn, own] = [Buffer.from(SDN), Buffer.from(ADDRESSES.join('\n'))];
  const files = fc.oneof(flipped(sdn), cutShort(sdn), flipped(own));
  const examples = [
    SDN.replace('Digital Currency', 'Digital Cur2ency'),
    ADDRESSES.join(),
    OWN.replace('Fraud\n', 'Fraud*'),
    OWN.replaceAll('\n', '\u2028'),
  ].map((text) => Buffer.from(text));

  await fuzz(files, { runs: 150, reaches: ['whole', 'noticed'], examples }, async (bytes) => {
    const file = await read(bytes);
    if (!file || file.fault) return 'noticed';

    expect(file.entries).toHaveLength(ADDRESSES.length);
    return 'whole';
  });
});

// Neither format has a checksum, so only the list before it shows that a whole line or element is gone.
test('no damaged file takes an address off the list that is loaded', async () => {
  const { local, close } = await startTestServer();
  onTestFinished(close);
  const load = async (text: string) => {
    const file = await read(text);
    return file && unlessRefused(() => local.screening.import(file));
  };
  const counts = new Map<string, number>();
  for (const text of [SDN, OWN]) counts.set((await load(text))!.list, ADDRESSES.length);

  const files = fc.oneof(damagedText(SDN), damagedText(OWN));
  await fuzz(files, { runs: 20, reaches: ['loaded', 'refused'] }, async (text) => {
    const view = await load(text);
    if (!view) return 'refused';

    expect(view.addresses).toBeGreaterThanOrEqual(counts.get(view.list)!);
    counts.set(view.list, view.addresses);
    return 'loaded';
  });
});
