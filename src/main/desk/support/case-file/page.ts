// Renders a case file as HTML. Any change to the output needs a new `version`: `verify` renders the
// embedded JSON again and compares the two, so every page saved earlier would fail.

import { formatMoney } from '../../../../shared/amount.ts';
import type { CaseFile, CaseReceipt } from '../../../../shared/case-file.ts';
import { own } from '../../../../shared/collections.ts';
import {
  conflictOf,
  type DeliveryProof,
  describeProof,
  summaryOf,
  type TransactionProof,
  VERDICTS,
} from '../../../../shared/proofs.ts';
import { capitalised, spokenTime } from '../../../../shared/words.ts';
import { displayOf } from '../../../rails/definitions.ts';
import {
  escapeText,
  html,
  type Markup,
  type Part,
  pageHead,
  unescapeText,
} from '../../model/markup.ts';

const STYLE = `
:root { font: 14px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff; }
body { max-width: 860px; margin: 0 auto; padding: 32px 24px; overflow-wrap: anywhere; }
h1 { font-size: 24px; line-height: 1.25; margin: 2px 0 12px; }
h2 { font-size: 15px; margin: 24px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #d0d5dc; break-after: avoid; }
p, ul { margin: 6px 0; }
ul { padding-left: 20px; }
table { width: 100%; border-collapse: collapse; }
th, td { text-align: left; vertical-align: baseline; padding: 3px 12px 3px 0; }
th { width: 12em; font-weight: 400; white-space: nowrap; }
th, .aside { color: #555e69; }
code { font: 12px ui-monospace, monospace; }
blockquote, .alarm { margin: 8px 0; padding: 8px 12px; border-left: 3px solid #8a94a0; background: #f5f6f8; }
blockquote { white-space: pre-wrap; }
.alarm { border-color: #b42318; background: #fef3f2; font-weight: 600; }
tr, li, blockquote { break-inside: avoid; }
footer { margin-top: 28px; font-size: 12px; }
@page { margin: 16mm; }
@media print { :root { font-size: 12px; } body { padding: 0; } code { font-size: 10.5px; } }
`;

const DATA = /<pre id="case" hidden>([^<]*)<\/pre>/;

/** The JSON inside a page. */
export function dataIn(page: string): string | undefined {
  const data = DATA.exec(page)?.[1];
  return data && unescapeText(data);
}

export function renderPage(file: CaseFile): string {
  const { transfer, diagnosis, timeline, notes, proofs } = file;
  const { from, to, status } = transfer;
  const conflict = proofs.delivery && conflictOf(proofs.delivery, { status, stages: timeline });

  return html`${pageHead(`Case ${transfer.id}`, STYLE)}
<body>
<div class="aside">Waybill case file · ${transfer.id} · ${file.network} network · ${spokenTime(file.madeAt)}</div>
<h1>${moneyAt(to)} from ${from.chain} to ${to.chain}</h1>
${conflict && html`<p class="alarm">The proof contradicts the diagnosis. ${conflict}</p>`}
${section('Diagnosis', diagnosisOf(file))}
${section('Transfer', termsOf(file))}
${section('Timeline', timelineOf(file))}
${section('Proof', proofsOf(file))}
${diagnosis.evidence.length > 0 && section('Evidence', html`<ul>${diagnosis.evidence.map((line) => html`<li>${line}</li>`)}</ul>`)}
${
  notes.length > 0 &&
  section(
    'Notes',
    notes.map(
      ({ at, text }) =>
        html`<blockquote><span class="aside">${spokenTime(at)}</span><br>${text}</blockquote>`,
    ),
  )
}
${section('Reply to the customer', html`<blockquote>${diagnosis.reply}</blockquote>`)}
<footer class="aside"><code>waybill verify FILE</code> rechecks the proofs in this page, offline. All else is the word of the desk that wrote it.<br>Digest <code>${file.digest}</code></footer>
<pre id="case" hidden>${{ markup: escapeText(JSON.stringify(file)) }}</pre>
</body>
</html>
`.markup;
}

function diagnosisOf({ transfer, diagnosis }: CaseFile): Markup {
  const rowsOf = (label: string, finding: CaseFile['diagnosis']['also'][number]): Row[] => [
    [label, html`${finding.summary} <code class="aside">${finding.code}</code>`],
    [
      'Next step',
      `${finding.next}${finding.earliest ? ` From ${spokenTime(finding.earliest)}.` : ''}`,
    ],
  ];
  return table([
    ['Status', html`<strong>${labelOf(transfer.status)}</strong>`],
    ['The money', diagnosis.where],
    ...rowsOf('Finding', diagnosis),
    ...diagnosis.also.flatMap((finding) => rowsOf('Also', finding)),
  ]);
}

function termsOf({ transfer }: CaseFile): Markup {
  const end = (asset: CaseFile['transfer']['to']): Markup =>
    html`${moneyAt(asset)} on ${asset.chain} <span class="aside">(chain ${asset.chainId}, token ${code(asset.address)})</span>`;

  return table([
    ['Sender', code(transfer.account)],
    ['To spend', end(transfer.from)],
    ['Recipient', code(transfer.recipient)],
    ['To receive', end(transfer.to)],
    ['Rail', transfer.rail],
    ['Order', transfer.orderId && code(transfer.orderId)],
    ['Reference', transfer.reference],
    ['Memo', transfer.memo],
  ]);
}

function timelineOf({ transfer, timeline }: CaseFile): Markup {
  const { ownStages = {} } = displayOf(transfer.rail);

  return table(
    timeline.map(({ name, at, chain, block, tx, reason }) => [
      spokenTime(at),
      html`${own(ownStages, name) ?? labelOf(name)}${chain && ` on ${chain}`}${block !== null && `, block ${block}`}${reason && `: ${reason}`}${tx && html`<br>${code(tx)}`}`,
    ]),
  );
}

function proofsOf(file: CaseFile): Markup {
  const { delivery, lacking, receipts = [] } = file.proofs;
  const included = receipts.length > 0 && receiptsOf(receipts);
  if (delivery) return html`${deliveryOf(file, delivery)}${included}`;

  return receipts.some(({ proof }) => proof)
    ? html`${included}`
    : html`<p>This file holds no proof. ${lacking}</p>${included}`;
}

function receiptsOf(receipts: readonly CaseReceipt[]): Markup {
  return table(
    receipts.map(({ chain, tx, proof, lacking }) => [
      `Receipt on ${chain}`,
      html`${code(tx)}<br>${proof ? heldIn(proof) : `Not proven. ${lacking}`}`,
    ]),
  );
}

function heldIn(proof: TransactionProof): Markup {
  const { words, block } = summaryOf(proof);
  return html`${words}${block && html` ${code(block)}`}`;
}

function deliveryOf({ transfer, proofs: { polymer } }: CaseFile, delivery: DeliveryProof): Markup {
  return table([
    [
      'Verdict',
      html`<strong>${VERDICTS[delivery.verdict]}.</strong> ${describeProof(delivery, transfer.to.chain)}`,
    ],
    [`Block ${delivery.block.number}`, code(delivery.block.hash)],
    ['Portal', code(delivery.intent.route.portal)],
    [
      'Polymer',
      polymer && html`Its delivery was announced, by a proof that ${code(polymer.signer)} signed.`,
    ],
  ]);
}

type Row = [label: string, value: Part];

function table(rows: readonly Row[]): Markup {
  const filled = rows.filter(([, value]) => value);
  return html`<table>${filled.map(([label, value]) => html`<tr><th scope="row">${label}</th><td>${value}</td></tr>`)}</table>`;
}

function section(title: string, body: Part): Markup {
  return html`<h2>${title}</h2>${body}`;
}

function code(text: string): Markup {
  return html`<code>${text}</code>`;
}

function moneyAt(asset: CaseFile['transfer']['to']): string {
  return formatMoney({ ...asset, amount: BigInt(asset.amount) });
}

/** `fell_back` is "Fell back". */
function labelOf(name: string): string {
  return capitalised(name.replace('_', ' '));
}
