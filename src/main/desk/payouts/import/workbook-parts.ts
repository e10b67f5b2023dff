// What an xlsx file's XML says and its reader passes over: what is hidden, broken, or given a format.
import { strFromU8, type Unzipped } from 'fflate';
import { writerOf } from './cell-text.ts';

export type Tab = { path: string; hidden: boolean };

/** The percentages that a workbook need not spell out. */
const BUILT_IN: [string, string][] = [
  ['9', '0%'],
  ['10', '0.00%'],
];

const CELL =
  /<((?:\w+:)?)c( [^<>]*[^<>/])>\s*((?:<(?:\w+:)?f\b[^<>]*>(?:[^<]*<\/(?:\w+:)?f>)?)?)\s*(?:<(?:\w+:)?v>([^<]*)<\/(?:\w+:)?v>)?/g;

const ENTITIES: Record<string, string> = { quot: '"', amp: '&', lt: '<', gt: '>', apos: "'" };

export function xmlOf(parts: Unzipped, path: string): string {
  return strFromU8(parts[path] ?? new Uint8Array());
}

function tagsIn(xml: string, name: string): string[] {
  return xml.match(new RegExp(`<(?:\\w+:)?${name}[\\s/][^<>]*>`, 'g')) ?? [];
}

function attribute(tag: string, name: string): string | undefined {
  return new RegExp(`[\\s:]${name}=(["'])(.*?)\\1`)
    .exec(tag)?.[2]
    ?.replace(/&(#?)(\w+);/g, (whole, isCode, entity: string) =>
      isCode ? String.fromCharCode(Number(`0${entity}`)) : (ENTITIES[entity] ?? whole),
    );
}

/** In the workbook's order, which is the reader's too. */
export function tabsOf(parts: Unzipped): Tab[] {
  const targets = new Map(
    tagsIn(xmlOf(parts, 'xl/_rels/workbook.xml.rels'), 'Relationship')
      .filter((tag) => attribute(tag, 'Type')?.endsWith('/worksheet'))
      .map((tag) => [attribute(tag, 'Id'), attribute(tag, 'Target')?.replace(/^(\/xl\/)?/, 'xl/')]),
  );
  return tagsIn(xmlOf(parts, 'xl/workbook.xml'), 'sheet')
    .map((tag) => ({
      path: targets.get(attribute(tag, 'id')) ?? '',
      hidden: /hidden/i.test(attribute(tag, 'state') ?? ''),
    }))
    .filter(({ path }) => path !== '');
}

/** Gives a function that makes text of each number in a sheet whose format says something of it. */
export function formatterOf(parts: Unzipped): (xml: string) => string {
  const styles = xmlOf(parts, 'xl/styles.xml');
  const [formats = '', cellStyles = ''] = ['numFmts', 'cellXfs'].map(
    (name) => styles.split(new RegExp(`</?(?:\\w+:)?${name}\\b`))[1],
  );
  const codes = new Map<string | undefined, string | undefined>([
    ...BUILT_IN,
    ...tagsIn(formats, 'numFmt').map(
      (tag) => [attribute(tag, 'numFmtId'), attribute(tag, 'formatCode')] as const,
    ),
  ]);
  const writers = tagsIn(cellStyles, 'xf').map((tag) =>
    writerOf(codes.get(attribute(tag, 'numFmtId'))?.slice(0, 255) ?? ''),
  );

  return (xml) =>
    writers.some(Boolean)
      ? xml.replace(CELL, (cell, space: string, attributes: string, _, stored?: string) => {
          const write = writers[Number(/ s="(\d+)"/.exec(attributes)?.[1] ?? 0)];
          if (!write || !stored || / t="(?!n")/.test(attributes)) return cell;

          const text = write(stored).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
          return `<${space}c${attributes.replace(' t="n"', '')} t="str"><${space}v>${text}</${space}v>`;
        })
      : xml;
}

/** What the reader would take for an empty cell, or for a row like any other. */
export function errorIn(name: string, xml: string): string | null {
  const hidden = tagsIn(xml, 'row').find(
    (tag) => / hidden="(1|true)"/.test(tag) && !tag.endsWith('/>'),
  );
  if (hidden)
    return `Row ${attribute(hidden, 'r')} of ${name} is hidden or filtered out, and would be paid too. Show it, or delete it.`;

  for (const [, , attributes = '', formula, stored] of xml.matchAll(CELL)) {
    const error = attributes.includes(' t="e"')
      ? 'an error, such as #N/A. Put it right.'
      : formula && !stored && !attributes.includes(' t="str"')
        ? 'a formula that was never worked out. Open the file in a spreadsheet, and save it.'
        : null;
    if (error) return `Cell ${attribute(attributes, 'r')} of ${name} holds ${error}`;
  }
  return null;
}
