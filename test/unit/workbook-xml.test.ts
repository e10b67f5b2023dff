// The same workbook can be written in many ways that mean the same XML. Each must read alike.
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { openFile } from '../../src/main/desk/payouts/import/open.ts';
import { workbook } from '../support/workbook.ts';

const [SHEET, STYLES, STRINGS] = ['xl/worksheets/0.xml', 'xl/styles.xml', 'xl/sharedStrings.xml'];
const [BOOK, RELATIONS] = ['xl/workbook.xml', 'xl/_rels/workbook.xml.rels'];

const PARTS = {
  ...unzipSync(workbook({ Pay: [[{ n: '0.07', format: '0%' }]] })),
  [STRINGS]: strToU8('<sst><si><t>shared</t></si></sst>'),
};

/** The text that the workbook gives once it is edited, or else why it is refused. */
function read(edit: (xml: string, path: string) => string): Promise<string> {
  const parts = Object.entries(PARTS).map(([path, bytes]) => [
    path,
    strToU8(edit(strFromU8(bytes), path)),
  ]);
  return openFile('f.xlsx', zipSync(Object.fromEntries(parts))).then(
    ({ text }) => text.trimEnd(),
    ({ message }) => message,
  );
}

/** Style 1 is a percentage. */
const withRow = (row: string) => (xml: string) => xml.replace(/<row.*<\/row>/, () => row);
const rowOf = (cells: string) => `<row r="1">${cells}</row>`;

const SPELLINGS: Record<string, (xml: string) => string> = {
  'as usual': (xml) => xml,
  'with a namespace prefix': (xml) =>
    xml.replace(/<(\/?)(?=\w)/g, '<$1ss-1.x:').replace(/^<[^ >]+/, '$& xmlns:ss-1.x="urn:x"'),
  'with single quotes': (xml) => xml.replaceAll('"', "'"),
  'with spaces and line breaks': (xml) =>
    xml.replace(/ (\w+)=/g, '\r\n\t$1=').replace(/\/?>(?=<(?!\/v))/g, ' $&\r\n'),
  'with spaces around each "="': (xml) => xml.replaceAll('="', ' = "'),
  'with its attributes reversed': (xml) =>
    xml.replace(/( [\w:]+="[^"]*")+/g, (all) =>
      all
        .match(/ [\w:]+="[^"]*"/g)!
        .reverse()
        .join(''),
    ),
  'with character references': (xml) =>
    xml.replace(/(?<= (?:s|t|r|hidden|formatCode)="|<v>)[\w#]/g, (c) => `&#${c.charCodeAt(0)};`),
  'with comments': (xml) =>
    xml.replace(/<v>\w|<c [^>]*>|<cellXfs>/g, '$&<!-- <xf/><row r="9999999" hidden="1"> -->'),
  'with CDATA': (xml) => xml.replace(/<(v|t)>([^<]+)/g, '<$1><![CDATA[$2]]>'),
  'with a byte order mark and a declaration': (xml) => `\ufeff<?xml version="1.0"?>\r\n${xml}`,
};

const ROWS: [string, RegExp][] = [
  [
    rowOf(
      '<c r="A1"><v>125</v></c><c r="B1" s="1" t="n"><f>X1</f><v>0.07</v></c>' +
        '<c r="C1" t="s"><v>0</v></c><c r="D1" s="1" t="inlineStr"><is><t>5</t></is></c>',
    ),
    /^125,7%,shared,5$/,
  ],
  ['<row r="1" hidden="1"><c r="A1"><v>1</v></c></row>', /^Row 1 of f.xlsx is hidden/],
  [rowOf('<c r="A1"><v>1</v></c><c r="B1" t="e"><v>#N/A</v></c>'), /^Cell B1 .* an error/],
  [rowOf('<c r="A1"><v>1</v></c><c r="B1"><f>X1</f></c>'), /^Cell B1 .* never worked out/],
  ['<row r="1000"><c r="XFD1000"><v>1</v></c></row>', /row 1000 and column 16384, which is too/],
];

test.each(Object.entries(SPELLINGS))('a workbook written %s reads the same', async (_, spell) => {
  for (const [row, expected] of ROWS)
    expect(await read((xml) => spell(withRow(row)(xml)))).toMatch(expected);
});

test.each([
  ['R&amp;D &lt;1&gt; &#x20AE;&#x1F600;', 'R&D <1> ₮😀'],
  ['&amp;lt;', '&lt;'],
  ['a<![CDATA[ <row hidden="1"> &amp; ]]>b', '"a <row hidden=""1""> &amp; b"'],
  ['😀<!-- -->1<?note ?>25', '😀125'],
])('the text %s reads %s', async (written, expected) => {
  const inline = rowOf(`<c r="A1" t="inlineStr"><is><t>${written}</t></is></c>`);
  const shared = withRow(rowOf('<c r="A1" t="s"><v>0</v></c>'));

  expect(await read(withRow(inline))).toBe(expected);
  expect(await read((xml) => shared(xml).replace('>shared<', () => `>${written}<`))).toBe(expected);
});

test.each([
  ['a ">" in it', '"0%"', '"[>0]0%"', '7%'],
  ['an entity', '"0%"', '"0.00 &quot;&#x20AC;&quot;"', '0.07 €'],
  [
    'a conditional format of the same id',
    '</cellXfs>',
    '$&<dxfs><dxf><numFmt numFmtId="165" formatCode="0.00"/></dxf></dxfs>',
    '7%',
  ],
])('a number format is read with %s', async (_, from, to, expected) => {
  expect(await read((xml) => xml.replace(from, to))).toBe(expected);
});

test('a blank line before the XML declaration is passed over', async () => {
  const declared = (xml: string) => `\n<?xml version="1.0"?>${xml.replace(/^<\?xml.*?\?>/, '')}`;
  expect(await read(declared)).toBe('7%');
});

test.each([SHEET, STYLES, STRINGS, BOOK, RELATIONS])('%s may not have a DOCTYPE', async (part) => {
  const doctype = '<!DOCTYPE x [<!ENTITY amount "1000">]>';

  expect(await read((xml, path) => (path === part ? doctype + xml : xml))).toBe(
    `f.xlsx is damaged: its part "${part}" has a DOCTYPE, which a workbook may not have. ` +
      'Save it as .xlsx again, or as "CSV UTF-8".',
  );
});

test.each([
  ['is cut off', /<\/row>.*/, '', 'unclosed tag'],
  ['closes the wrong tag', '</v>', '</f>', 'unexpected close tag'],
  ['uses an unknown entity', '0.07', '&amount;', 'undefined entity'],
  ['repeats an attribute', 's="1"', 's="1" s="0"', 'duplicate attribute'],
  ['leaves an attribute unquoted', 's="1"', 's=1', 'unquoted attribute'],
])('a sheet that %s is refused', async (_, from, to, cause) => {
  expect(await read((xml, path) => (path === SHEET ? xml.replace(from, to) : xml))).toMatch(
    new RegExp(`^f.xlsx is damaged: its part "${SHEET}" is not well-formed XML .*1:\\d+: ${cause}`),
  );
});
