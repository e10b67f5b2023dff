// OFAC's SDN.XML. Its namespace has changed over the years, so only local names count.
import { SaxesParser } from 'saxes';
import { z } from 'zod';
import { RefusedError } from '../errors.ts';
import { familyByForm } from '../families/addresses.ts';
import { counted } from '../words.ts';
import { type ListFile, LONGEST_TEXT } from './lists.ts';

export type ListReader = { write(text: string): void; end(): Omit<ListFile, 'digest'> };

/** A ticker follows. It says little of the chain: Tron addresses are filed under XBT and USDT too. */
const ADDRESS_TYPE = /^Digital Currency Address/i;

/** Far beyond any file that is only damaged. Each error and each open element costs time or memory. */
const [MOST_ERRORS, DEEPEST] = [1_000, 100];

export function sdnReader(name: string): ListReader {
  const parser = new SaxesParser();
  const entries: ListFile['entries'] = [];
  const path: string[] = [];
  const header = { date: '', count: '' };
  let id = { type: '', number: '' };
  let names: string[] = [];
  let [text, records, errors, isStarted] = ['', 0, 0, false];

  const notSdn = (): RefusedError => new RefusedError(`${name} is not OFAC's SDN.XML.`);
  const addText = (more: string): void => {
    text += more;
  };

  parser.on('error', () => {
    if (++errors > MOST_ERRORS) throw new RefusedError(`${name} is not well-formed XML.`);
  });
  parser.on('text', addText);
  parser.on('cdata', addText);

  parser.on('opentag', (tag) => {
    path.push(tag.name.slice(tag.name.indexOf(':') + 1));
    if (path[0] !== 'sdnList' || path.length > DEEPEST) throw notSdn();
    text = '';
  });

  parser.on('closetag', () => {
    const [element, value] = [path.pop(), text.trim()];
    text = '';

    // Their parent is `publshInformation`, in OFAC's own spelling.
    if (element === 'Publish_Date') header.date = value;
    else if (element === 'Record_Count') header.count = value;
    else if (element === 'firstName' || element === 'lastName') {
      if (path.at(-1) === 'sdnEntry') names.push(value);
    } else if (element === 'idType') id.type = value;
    else if (element === 'idNumber') id.number = value;
    else if (element === 'id') {
      // The form counts too, so that a damaged or reworded type drops no address.
      if (id.number !== '' && (ADDRESS_TYPE.test(id.type) || familyByForm(id.number))) {
        const label = names.join(' ').slice(0, LONGEST_TEXT);
        entries.push({ address: id.number.slice(0, LONGEST_TEXT), label });
      }
      id = { type: '', number: '' };
    } else if (element === 'sdnEntry') [records, names] = [records + 1, []];
  });

  function faultOf(): string | null {
    if (errors > 0) return 'it is cut short, or is not well-formed XML';
    if (!/^\d{1,9}$/.test(header.count)) return 'it has no Record_Count';
    if (Number(header.count) !== records)
      return `it has ${counted(records, 'record')}, and its Record_Count is ${header.count}`;
    return entries.length === 0 ? 'it has no addresses' : null;
  }

  return {
    write(more) {
      parser.write(isStarted ? more : more.trimStart());
      isStarted = true;
    },
    end() {
      parser.close();
      const [month = '', day = '', year] = header.date.split('/');
      const published = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
      if (!z.iso.date().safeParse(published).success)
        throw new RefusedError(`${notSdn().message} It has no Publish_Date that can be read.`);
      return { list: 'ofac', published, records, entries, fault: faultOf() };
    },
  };
}
