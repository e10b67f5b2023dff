// An HTML template that escapes every value that is not already markup.
import { visible } from '../../../shared/parsed.ts';

export type Markup = { markup: string };
export type Part = Markup | string | number | null | undefined | false | readonly Part[];

export function html(pieces: TemplateStringsArray, ...parts: Part[]): Markup {
  return { markup: pieces.map((piece, index) => piece + render(parts[index])).join('') };
}

/** Opens a page that is saved as a file. It may load nothing, and run no script. */
export function pageHead(title: string, style: string): Markup {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${{ markup: style }}</style>
</head>`;
}

function render(part: Part): string {
  if (part === null || part === undefined || part === false) return '';
  if (typeof part === 'object') return 'markup' in part ? part.markup : part.map(render).join('\n');

  return escapeText(`${part}`.toWellFormed().split(/\r?\n/).map(visible).join('\n'));
}

/** Enough for the inside of an element. No value is ever put in an attribute. */
export function escapeText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

export function unescapeText(text: string): string {
  return text.replaceAll('&gt;', '>').replaceAll('&lt;', '<').replaceAll('&amp;', '&');
}
