import { type InspectArguments, inspectItems, literal } from '../../../core/inspect';

/** A `toString()`: `<Name([1, 2])>`. */
export function listing(container: object, items: readonly unknown[], suffix = ''): string {
  return `<${container.constructor.name}(${literal(items)}${suffix})>`;
}

/** Shows `items` as Node shows a `Set`, under the container's name. */
export function inspectListing(
  container: object,
  items: readonly unknown[],
  args: InspectArguments,
): string {
  const { name } = container.constructor;
  return inspectItems(container, name, items.length, items, (item, show) => show(item), args);
}
