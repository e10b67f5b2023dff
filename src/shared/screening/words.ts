import type { ListName, Screening } from './lists.ts';

export const LIST_TITLES: Record<ListName, string> = {
  ofac: "OFAC's list",
  own: "the team's own list",
};

export function titleOf(list: ListName): string {
  return LIST_TITLES[list].replace(/^t/, 'T');
}

export function spokenScreening({ state, reason, lists }: Screening): string {
  if (state === 'listed') return 'A beneficiary is listed or frozen.';
  if (state === 'unchecked') return `Unchecked. ${reason}`;

  const versions = lists.map(({ list, date }) => `${LIST_TITLES[list]} of ${date}`);
  return `Clear, by ${versions.join(' and ')}.`;
}
