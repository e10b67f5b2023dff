import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { must } from '../../../../shared/collections.ts';
import type { Problem } from '../../../../shared/problem.ts';
import { MOST_ROWS, type Reading } from '../../../../shared/reading.ts';
import type { Catalog } from '../../model/catalog.ts';
import type { NameFinder } from './assets-named.ts';
import { readBuilderFile } from './builder-file.ts';
import { headerOf, meaningsOf } from './columns.ts';
import {
  badFile,
  type Entry,
  refused,
  type Sheet,
  type Stated,
  tooManyRows,
  trimmed,
  unknownColumn,
} from './sheet.ts';
import { statedBy } from './stated.ts';

const DEEPEST = 32;
/**
 * A syntax tree takes many times its text's memory. A file of `MOST_ROWS` has far fewer values than
 * this.
 */
const MOST_VALUES = 30 * MOST_ROWS;

/** The limit on keys beside the list of transfers, since each is checked against every row. */
const MOST_BESIDE = 50;

type Property = [key: string, value: Node];

const SHAPE = 'Expected {"transfers": [{"recipient", "amount", "token", "chain"}, …]}.';

/** Reads a syntax tree, since JSON.parse would round a long number and keep no lines. */
export function readJson(
  text: string,
  catalog: Catalog,
  reading: Reading,
  findNames: NameFinder,
): Sheet {
  const lineAt = lineFinder(text);
  const refuse = (offset: number, message: string): Sheet =>
    refused(badFile(lineAt(offset), message));

  const excess = excessIn(text);
  if (excess)
    return excess.deep
      ? refuse(excess.offset, `This is not valid JSON: it is nested more than ${DEEPEST} deep.`)
      : tooManyRows();

  const root = treeOf(text);
  if ('error' in root) return refuse(root.offset, `This is not valid JSON: ${root.error}.`);

  const [transactions] = valuesOf(root, 'transactions');
  if (transactions && valuesOf(root, 'transfers').length === 0) {
    return readBuilderFile(
      JSON.parse(text),
      (transactions.children ?? []).map(({ offset }) => lineAt(offset)),
      catalog,
    );
  }

  const lists = root.type === 'array' ? [root] : valuesOf(root, 'transfers');
  const [list, second] = lists;
  if (second) return refuse(second.offset, 'There is more than one "transfers". Keep one.');
  if (list?.type !== 'array') return refuse(list?.offset ?? 0, SHAPE);

  const sheet: Sheet = { entries: [], errors: [], warnings: [], point: 'certain' };
  const ignored = new Map<string, Problem>();
  const unknownAmong = (properties: readonly Property[]): NonNullable<Entry['unknown']> =>
    properties.flatMap(([key, value], index) => {
      if (!ignored.has(key)) ignored.set(key, unknownColumn(lineAt(value.offset), key));
      return textsIn(value).map((text) => ({ header: headerOf(key, index), text }));
    });

  // A key beside the list, such as "chain", applies to every transfer in it.
  const beside = propertiesOf(root).filter(
    ([key]) => key !== 'transfers' && meaningsOf([key], reading)[0] !== 'ignore',
  );
  const ofAll = unknownAmong(beside).slice(0, MOST_BESIDE);

  for (const item of list.children ?? []) {
    const { errors, entry, others } = readEntry(
      text,
      item,
      lineAt(item.offset),
      reading,
      findNames,
    );
    const unknown = [...ofAll, ...unknownAmong(others)];
    if (errors.length > 0) sheet.errors.push(...errors);
    else sheet.entries.push({ ...entry, unknown });
  }
  return { ...sheet, warnings: [...ignored.values()] };
}

/** Where the text first goes too deep, or has too many values. */
function excessIn(text: string): { offset: number; deep: boolean } | null {
  let [depth, values, inString] = [0, 0, false];

  for (let offset = 0; offset < text.length; offset++) {
    const char = text[offset];
    if (inString) {
      if (char === '\\') offset++;
      else inString = char !== '"';
    } else if (char === '"') inString = true;
    else if (char === '}' || char === ']') depth--;
    else if ((char === '{' || char === '[') && ++depth > DEEPEST) return { offset, deep: true };
    else if (char === ',' && ++values > MOST_VALUES) return { offset, deep: false };
  }
  return null;
}

function treeOf(text: string): Node | { offset: number; error: string } {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { disallowComments: true });
  return errors[0]
    ? { offset: errors[0].offset, error: describeParseError(errors[0]) }
    : must(root);
}

function readEntry(
  text: string,
  item: Node,
  line: number,
  reading: Reading,
  findNames: NameFinder,
): { entry: Entry; others: Property[]; errors: Problem[] } {
  const cells: Entry['cells'] = {};
  const stated: Stated[] = [];
  const others: Property[] = [];
  const errors = item.type === 'object' ? [] : [badFile(line, `This is not a transfer. ${SHAPE}`)];

  const properties = propertiesOf(item);
  const meanings = meaningsOf(
    properties.map(([key]) => key),
    reading,
  );

  for (const [index, [key, value]] of properties.entries()) {
    const column = meanings[index];
    if (column === 'ignore') continue;
    if (!column) {
      others.push([key, value]);
      continue;
    }

    const said = statedBy(key, column, findNames, reading);
    stated.push(...said.stated);
    if (said.denomination) cells.denomination = said.denomination;
    const source = text.slice(value.offset, value.offset + value.length);

    if (column in cells) errors.push({ ...badFile(line, `${column} is given twice.`), column });
    else if (value.type === 'string') cells[column] = trimmed(String(value.value));
    // A JSON number's point is a decimal mark. A trailing zero stops it being read as thousands.
    else if (value.type === 'number')
      cells[column] = column.endsWith('amount') && /\.\d{3}$/.test(source) ? `${source}0` : source;
    else if (value.type === 'null') cells[column] = '';
    else if (column === 'actions' || column === 'also' || column === 'call')
      cells[column] = value.children?.length === 0 ? '' : source;
    else
      errors.push({ ...badFile(line, `${column} must be text, and not ${value.type}.`), column });
  }
  return { entry: { line, cells, stated }, others, errors };
}

/** Every value in it that is not blank, however deep. */
function textsIn({ type, value, children = [] }: Node): string[] {
  if (type === 'property') return children.slice(1).flatMap(textsIn);
  if (type === 'object' || type === 'array') return children.flatMap(textsIn);
  return [trimmed(String(value ?? ''))].filter(Boolean);
}

function propertiesOf(node: Node): Property[] {
  if (node.type !== 'object') return [];

  return (node.children ?? []).flatMap(({ children: [key, value] = [] }) =>
    key && value ? [[String(key.value), value]] : [],
  );
}

function valuesOf(node: Node, name: string): Node[] {
  return propertiesOf(node).flatMap(([key, value]) => (key === name ? value : []));
}

/** `CloseBraceExpected` as `close brace expected`. */
function describeParseError({ error }: ParseError): string {
  return printParseErrorCode(error)
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase();
}

function lineFinder(text: string): (offset: number) => number {
  let [line, reached] = [1, 0];

  // Offsets mostly rise, so counting goes on from the last one.
  return (offset) => {
    if (offset < reached) [line, reached] = [1, 0];
    for (; reached < offset; reached++) if (text[reached] === '\n') line++;
    return line;
  };
}
