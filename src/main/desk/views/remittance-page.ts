import { formatMoney, type Money, totalByToken } from '../../../shared/amount.ts';
import { unique } from '../../../shared/collections.ts';
import type { Network } from '../../../shared/config.ts';
import { counted, properName, spokenTime } from '../../../shared/words.ts';
import { html, type Markup, pageHead } from '../model/markup.ts';

/** Days in UTC, both included. */
export type Period = { since: string; until: string };

export type AdviceLine = {
  day: string;
  reference: string | null;
  invoice: string | null;
  isPart: boolean;
  /** What arrived. Actions can pay several tokens. */
  amounts: Money[];
  chain: string;
  address: string;
  /** The address that paid. */
  account: string;
  tx: string | null;
};

type Advice = Period & {
  /** Empty if it has no name. */ payer: string;
  payee: string;
  network: Network;
  madeAt: string;
  lines: AdviceLine[];
};

const STYLE = `
:root { font: 14px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff; }
body { max-width: 900px; margin: 0 auto; padding: 32px 24px; overflow-wrap: anywhere; }
h1 { font-size: 24px; margin: 0 0 4px; }
p { margin: 4px 0; }
table { width: 100%; margin: 20px 0; border-collapse: collapse; }
th, td { text-align: left; vertical-align: baseline; padding: 6px 16px 6px 0; border-bottom: 1px solid #d0d5dc; }
tr { break-inside: avoid; }
thead th, .aside { color: #555e69; font-weight: 400; }
.day, .amount { white-space: nowrap; font-variant-numeric: tabular-nums; }
.amount { text-align: right; padding-right: 0; }
.total > * { font-weight: 600; border-bottom: 0; }
.reference { min-width: 8em; }
code { font: 11.5px ui-monospace, monospace; }
@page { margin: 16mm; }
@media print { :root { font-size: 11px; } body { padding: 0; } code { font-size: 8.5px; } }
`;

export function renderAdvice({
  payer,
  payee,
  network,
  madeAt,
  since,
  until,
  lines,
}: Advice): string {
  return html`${pageHead(`Remittance advice for ${payee}`, STYLE)}
<body>
<h1>Remittance advice</h1>
<p>For <strong>${payee}</strong>, from ${since} to ${until}</p>
${payerOf(payer, lines)}
${network !== 'mainnet' && html`<p><strong>These payments are on a ${network} network, and have no value.</strong></p>`}
${lines.length > 0 ? tableOf(lines) : html`<p>No payment arrived in this period.</p>`}
<p class="aside">Dates are in UTC. Each transaction can be looked up in an explorer of its chain. Written ${spokenTime(madeAt)}.</p>
</body>
</html>
`.markup;
}

/** A payer who has given no name is still known by the addresses that paid. */
function payerOf(payer: string, lines: readonly AdviceLine[]): Markup[] {
  const accounts = unique(lines.map(({ account }) => account));
  return [
    ...(payer ? [html`<p>Paid by <strong>${payer}</strong></p>`] : []),
    ...accounts.map((account) => html`<p>Paid from <code>${account}</code></p>`),
  ];
}

function tableOf(lines: readonly AdviceLine[]): Markup {
  const totals = totalByToken(lines.flatMap(({ amounts }) => amounts));

  return html`<table>
<thead><tr><th>Date</th><th>Reference</th><th>Paid to, and transaction</th><th class="amount">Received</th></tr></thead>
<tbody>
${lines.map(rowOf)}
<tr class="total"><th scope="row" colspan="3">Total of ${counted(lines.length, 'payment')}</th>${amountCell(totals)}</tr>
</tbody>
</table>`;
}

function rowOf({
  day,
  reference,
  invoice,
  isPart,
  amounts,
  chain,
  address,
  tx,
}: AdviceLine): Markup {
  const remarks = [invoice && `Invoiced as ${invoice}`, isPart && 'Part payment'];

  return html`<tr><td class="day">${day}</td>
<td class="reference">${reference}${remarks.map((text) => text && html`<div class="aside">${text}</div>`)}</td>
<td><code>${address}</code> on ${properName(chain)}${tx && html`<br><code class="aside">${tx}</code>`}</td>
${amountCell(amounts)}</tr>`;
}

function amountCell(amounts: readonly Money[]): Markup {
  return html`<td class="amount">${amounts.map((money) => html`<div>${formatMoney(money)}</div>`)}</td>`;
}
