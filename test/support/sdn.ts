import type { Api } from '../../src/main/api/client.ts';
import { readList } from '../../src/shared/screening/read-list.ts';

type Options = { daysOld?: number; others?: number; stated?: number; ticker?: string };

/** A file of OFAC's shape with made-up people: one for each address, and `others` who have none. */
export function sdnXml(
  addresses: readonly string[],
  { daysOld = 0, others = 2, stated, ticker = 'XBT' }: Options = {},
): string {
  const [year, month, day] = new Date(Date.now() - daysOld * 86_400_000)
    .toISOString()
    .split(/[-T]/);
  const entry = (uid: number, type: string, number: string) => `
  <sdnEntry>
    <uid>${uid}</uid>
    <firstName>Zoë</firstName>
    <lastName>ROE &amp; SONS ${uid}</lastName>
    <sdnType>Individual</sdnType>
    <programList><program>CYBER2</program></programList>
    <akaList><aka><uid>9${uid}</uid><type>a.k.a.</type><lastName>ALIAS</lastName></aka></akaList>
    <idList>
      <id><uid>7${uid}</uid><idType>Gender</idType><idNumber>Female</idNumber></id>
      <id><uid>8${uid}</uid><idType>${type}</idType><idNumber>${number}</idNumber></id>
    </idList>
    <addressList><address><uid>6${uid}</uid><country>Nowhere</country></address></addressList>
  </sdnEntry>`;
  const entries = [
    ...addresses.map((each, at) => entry(at + 1, `Digital Currency Address - ${ticker}`, each)),
    ...Array.from({ length: others }, (_, at) => entry(100_000 + at, 'Passport', `P${at}`)),
  ];

  return `<?xml version="1.0" standalone="yes"?>
<sdnList xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns="https://sanctionslistservice.ofac.treas.gov/api/PublicationPreview/exports/XML">
  <publshInformation>
    <Publish_Date>${month}/${day}/${year}</Publish_Date>
    <Record_Count>${stated ?? entries.length}</Record_Count>
  </publshInformation>${entries.join('')}
</sdnList>`;
}

export async function* inChunks(text: string, size = 65_536): AsyncIterable<Uint8Array> {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function importList(api: Api, text: string) {
  return api.screening.import(await readList('list', inChunks(text)));
}
