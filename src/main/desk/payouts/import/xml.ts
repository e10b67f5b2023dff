// Reads and edits a workbook's XML with a strict, streaming parser.
import { SaxesParser } from 'saxes';

/** Names have no namespace prefix, since each program that writes workbooks chooses its own. */
export type XmlElement = {
  name: string;
  parent: XmlElement | undefined;
  attributes: Record<string, string | undefined>;
  /** Its own text, with entities and CDATA decoded. */
  text: string;
  isSelfClosing: boolean;
};

/** Called as each element closes, so children come first. XML that it returns replaces the element. */
export type Visitor = (element: XmlElement) => string | undefined;

export class XmlError extends Error {}

type Open = XmlElement & { parent: Open | undefined; contentStart: number; isLeaf: boolean };
type Edit = { start: number; end: number; xml: string };

const SPACED_EQUALS = /\s=|=\s/;

/**
 * Gives the XML with the visitor's replacements, in the plain form that read-excel-file needs. That
 * skips CDATA, keeps only the 25 of `1<!-- -->25`, and ignores an attribute written `t = "s"`.
 */
export function rewriteXml(part: string, visit?: Visitor): string {
  // Some programs write a blank line before the declaration, which XML forbids and is harmless.
  const xml = part.trimStart();
  const parser = new SaxesParser();
  const edits: Edit[] = [];
  const mayHaveSpacing = SPACED_EQUALS.test(xml);
  let open: Open | undefined;

  const addText = (text: string): void => {
    if (open?.isLeaf) open.text += text;
  };
  // No attribute may hold a "<", so the last one before a tag's end is the tag's start.
  const startOfTag = (end: number): number => xml.lastIndexOf('<', end - 1);

  parser.on('error', ({ message }) => {
    throw new XmlError(`is not well-formed XML (line and column ${message.slice(0, 100)})`);
  });
  parser.on('doctype', () => {
    throw new XmlError('has a DOCTYPE, which a workbook may not have');
  });
  parser.on('text', addText);
  parser.on('cdata', addText);

  parser.on('opentag', ({ name, attributes, isSelfClosing }) => {
    if (mayHaveSpacing) {
      const [start, end] = [startOfTag(parser.position), parser.position];
      if (SPACED_EQUALS.test(xml.slice(start, end)))
        edits.push({ start, end, xml: tagOf(name, attributes, isSelfClosing) });
    }

    if (open) open.isLeaf = false;
    open = {
      name: localName(name),
      parent: open,
      attributes: withLocalNames(attributes),
      text: '',
      isSelfClosing,
      contentStart: parser.position,
      isLeaf: true,
    };
  });

  parser.on('closetag', () => {
    if (!open) return;
    const { contentStart, text } = open;
    const replacement = visit?.(open);

    if (replacement !== undefined) {
      const start = startOfTag(contentStart);
      while ((edits.at(-1)?.start ?? -1) >= start) edits.pop();
      edits.push({ start, end: parser.position, xml: replacement });
    } else if (open.isLeaf && !open.isSelfClosing) {
      const end = startOfTag(parser.position);
      if (end - contentStart !== text.length)
        edits.push({ start: contentStart, end, xml: escapeXml(text) });
    }
    open = open.parent;
  });

  parser.write(xml).close();

  const edited = edits.map((edit, at) => xml.slice(edits[at - 1]?.end, edit.start) + edit.xml);
  return edited.join('') + xml.slice(edits.at(-1)?.end);
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function tagOf(name: string, attributes: Record<string, string>, isSelfClosing: boolean): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(value)}"`);
  return `<${name}${pairs.join('')}${isSelfClosing ? '/' : ''}>`;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function withLocalNames(attributes: Record<string, string>): XmlElement['attributes'] {
  for (const name in attributes) {
    if (name.includes(':') && !name.startsWith('xmlns:'))
      attributes[localName(name)] = attributes[name] ?? '';
  }
  return attributes;
}
