import type { TextBinding } from '../../../components/form/text-binding.ts';
import type { Card, TextField } from '../card.ts';
import type { Destination } from '../kinds.ts';
import type { FieldError } from '../read-card.ts';

type Given = { card: Card; destination: Destination; inherited: string };

/** All that a card's fields need, to show it and to change it. */
export type Editor = Given & {
  edit(changes: Partial<Card>): void;
  bind(field: TextField): TextBinding;
  errorAt(path: string): string | undefined;
};

export function createEditor(
  { card, destination, inherited, onChange }: Given & { onChange(card: Card): void },
  fieldErrors: readonly FieldError[],
): Editor {
  const edit: Editor['edit'] = (changes) => onChange({ ...card, ...changes });
  const errorAt: Editor['errorAt'] = (path) =>
    fieldErrors.find(({ field }) => field === path)?.message;

  const bind: Editor['bind'] = (field) => ({
    value: card[field],
    error: errorAt(field),
    onChange: (text) => edit({ [field]: text }),
  });
  return { card, destination, inherited, edit, bind, errorAt };
}
