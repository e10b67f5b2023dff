import { Group, Text, VisuallyHidden } from '@mantine/core';
import { type ReactNode, useRef, useState } from 'react';
import type { Action } from '../../../shared/actions/action.ts';
import { MOST_ACTIONS } from '../../../shared/actions/read.ts';
import { must } from '../../../shared/collections.ts';
import type { Problem } from '../../../shared/problem.ts';
import { properName } from '../../../shared/words.ts';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import layout from '../compose.module.css';
import type { ComposeForm } from '../form.ts';
import { ActionCard } from './action-card.tsx';
import { ActionErrors } from './action-errors.tsx';
import classes from './actions.module.css';
import { AddMenu } from './add-menu.tsx';
import { type Card, type CardKind, cardOf, newCard } from './card.ts';
import { FailureChoice } from './failure-choice.tsx';
import { type Destination, KINDS, marketsFor } from './kinds.ts';
import { PasteListDialog } from './paste-list-dialog.tsx';
import { errorsOfCard, type Instructed } from './read-instructions.ts';
import { RecipesDialog } from './recipes/recipes-dialog.tsx';
import { SaveRecipeDialog } from './recipes/save-recipe-dialog.tsx';

type Props = {
  form: ComposeForm;
  destination: Destination;
  instructed: Instructed;
  errors: readonly Problem[];
  judged: boolean;
  edit(changes: Partial<ComposeForm>): void;
};

/** The steps to run on the destination, as cards, and what is to happen if one fails. */
export function ActionFields(props: Props): ReactNode {
  const { form, destination, instructed, errors, judged, edit } = props;
  const { cards } = form;
  const { readings, json } = instructed;
  const addButton = useRef<HTMLButtonElement>(null);
  const [added, setAdded] = useState<string | null>(null);
  const [news, setNews] = useState('');

  const placed = cards.map((_, index) => errorsOfCard(errors, index));
  const unplaced = errors.filter(
    (error) => error.column === 'actions' && !placed.flat().includes(error),
  );

  function add(kind: CardKind): void {
    const card = { ...newCard(kind), market: marketsFor(kind, destination)?.[0] ?? '' };
    edit({ cards: [...cards, card] });
    setAdded(card.id);
  }

  function move(card: Card, to: number): void {
    edit({ cards: cards.filter((each) => each !== card).toSpliced(to, 0, card) });
    setNews(`${KINDS[card.kind].label} is now action ${to + 1} of ${cards.length}.`);
  }

  function remove(card: Card): void {
    edit({ cards: cards.filter((each) => each !== card) });
    setNews(`${KINDS[card.kind].label} was removed.`);
    addButton.current?.focus({ preventScroll: true });
  }

  const load = (actions: Action[]): void => edit({ cards: actions.map(cardOf) });
  const append = (actions: Action[]): void => edit({ cards: [...cards, ...actions.map(cardOf)] });

  return (
    <fieldset className={layout.group}>
      <legend>Actions</legend>
      <div className={classes.section}>
        <Text c="dimmed">{introOf(destination, cards.length)}</Text>
        {cards.length > 0 && (
          <ol className={classes.cards}>
            {cards.map((card, index) => (
              <ActionCard
                key={card.id}
                card={card}
                index={index}
                last={index === cards.length - 1}
                destination={destination}
                inherited={index === 0 ? form.token : 'The last result'}
                fieldErrors={must(readings[index]).fieldErrors}
                errors={must(placed[index])}
                judged={judged}
                fresh={card.id === added}
                onChange={(changed) => edit({ cards: cards.with(index, changed) })}
                onMove={(to) => move(card, to)}
                onRemove={() => remove(card)}
              />
            ))}
          </ol>
        )}
        <ActionErrors
          title="The actions cannot run"
          messages={unplaced.map(({ message }) => message)}
        />

        <Group gap={6}>
          <AddMenu
            ref={addButton}
            destination={destination}
            disabled={cards.length >= MOST_ACTIONS}
            onAdd={add}
          />
          <DialogButton
            size="xs"
            dialog={(close) => <PasteListDialog onRead={append} onClose={close} />}
          >
            Paste a list
          </DialogButton>
          <DialogButton
            size="xs"
            ml="auto"
            dialog={(close) => <RecipesDialog onLoad={load} onClose={close} />}
          >
            Recipes
          </DialogButton>
          {cards.length > 0 && (
            <DialogButton
              size="xs"
              disabled={json === null}
              dialog={(close) => json && <SaveRecipeDialog actions={json} onClose={close} />}
            >
              Save as a recipe
            </DialogButton>
          )}
        </Group>

        {cards.length > 0 && (
          <FailureChoice
            form={form}
            fieldError={
              instructed.fallbackError ??
              errors.find(({ column }) => column === 'fallback')?.message
            }
            judged={judged}
            edit={edit}
          />
        )}
        <VisuallyHidden aria-live="polite">{news}</VisuallyHidden>
      </div>
    </fieldset>
  );
}

function introOf({ name, markets }: Destination, cards: number): string {
  const chain = properName(name);

  if (markets.length === 0) {
    return `${chain} has no markets, so an action there can only transfer, split, approve or call.`;
  }
  return cards === 0
    ? `Optional steps to run on ${chain} with the money that arrives.`
    : `They run in order on ${chain}. Whatever they leave goes to the recipient.`;
}
