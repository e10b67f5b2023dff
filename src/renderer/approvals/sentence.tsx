import { Fragment, type ReactNode } from 'react';
import { visible } from '../../shared/parsed.ts';
import { Address } from '../components/address.tsx';
import { Copyable } from '../components/copyable.tsx';
import { ADDRESS } from '../components/prose.tsx';

const DATA = /(?<=the data )(0x[0-9a-fA-F]*)/;

/** Each address is whole and has its name in this desk's address book. A call's data is shortened. */
export function Sentence({ children: text }: { children: string }): ReactNode {
  const parts = visible(text)
    .split(DATA)
    .flatMap((piece, index): ReactNode[] =>
      index % 2 === 1
        ? [<Copyable key={piece} value={piece} />]
        : piece
            .split(ADDRESS)
            .map((part, at) => (at % 2 === 1 ? <Address key={part} of={part} whole /> : part)),
    );

  return (
    <div>
      {parts.map((part, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a part is known only by its place
        <Fragment key={index}>{part}</Fragment>
      ))}
    </div>
  );
}
