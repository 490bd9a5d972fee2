// Checks the relative links among Markdown files.
const fs = require('node:fs');
const path = require('node:path');

const withoutCodeBlocks = (file) =>
  fs.readFileSync(file, 'utf8').replace(/^ *```[^]*?^ *```/gm, '');

/** The anchors of a page, made from its headings as GitHub and npm make them. */
function anchorsOf(file) {
  const text = withoutCodeBlocks(file);
  const anchors = new Set(Array.from(text.matchAll(/<a (?:id|name)="(.+?)"/g), ([, id]) => id));
  for (const [, heading] of text.matchAll(/^#+ (.+)$/gm)) {
    const slug = heading
      .replace(/\[(.*?)\]\(.*?\)/g, '$1')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function linksOf(file) {
  const text = withoutCodeBlocks(file).replace(/`[^`\n]*`/g, '');
  return Array.from(
    text.matchAll(/\]\(([^)\s]+)\)|<img [^>]*src="(.+?)"/g),
    ([, link, image]) => link ?? image,
  ).filter((link) => !/^[a-z]+:/.test(link));
}

/** Follows the links of every page in `folder`. A link that leaves the folder is broken. */
function checkLinks(folder) {
  const names = fs.readdirSync(folder, { recursive: true });
  const present = new Set(names.map((name) => path.join(folder, name)));
  const broken = [];
  let checked = 0;
  for (const page of names.filter((name) => name.endsWith('.md'))) {
    const file = path.join(folder, page);
    for (const link of linksOf(file)) {
      const [name, anchor] = link.split('#').map(decodeURIComponent);
      const target = name ? path.resolve(file, '..', name) : file;
      const hasAnchor = () => !anchor || !target.endsWith('.md') || anchorsOf(target).has(anchor);
      if (!present.has(target) || !hasAnchor()) broken.push(`${page}: ${link}`);
      checked++;
    }
  }
  return { checked, broken };
}

module.exports = { checkLinks };
