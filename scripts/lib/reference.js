// The API reference: TypeDoc's Markdown, without the headings that only repeat a signature.
const { fail } = require('./project');

const OPTIONS = {
  plugin: ['typedoc-plugin-markdown'],
  theme: 'compact',
  name: 'API reference',
  readme: 'none',
  router: 'module',
  flattenOutputFiles: true,
  disableSources: true,
  excludeInternal: true,
  excludeExternals: true,
  excludePrivate: true,
  excludeProtected: true,
  expandParameters: true,
  expandObjects: true,
  hidePageHeader: true,
  hideBreadcrumbs: true,
  parametersFormat: 'none',
  classPropertiesFormat: 'table',
  interfacePropertiesFormat: 'table',
  tableColumnSettings: { hideInherited: true, hideOverrides: true, hideDefaults: true },
  // Types that only shape a signature are left unexported on purpose.
  validation: { notExported: false },
  logLevel: 'Warn',
};

/** Shows a signature as its one line, its comment, and the parameters that have one. */
function compact(context) {
  const { partials, helpers } = context;
  const signature = (model, { headingLevel, hideTitle }) => {
    const comment = model.comment ?? model.parent?.comment;
    const parameters = (model.parameters ?? [])
      .filter((parameter) => parameter.comment)
      .map(({ name, comment }) => `- \`${name}\`: ${helpers.getCommentParts(comment.summary)}`);
    return [
      !hideTitle && partials.signatureTitle(model),
      comment && partials.comment(comment, { headingLevel: headingLevel + 1 }),
      parameters.join('\n'),
    ]
      .filter(Boolean)
      .join('\n\n');
  };
  const signatures = (model, options) =>
    model.signatures.map((one) => signature(one, options)).join('\n\n');
  const accessor = ({ getSignature }, options) =>
    `> ${partials.someType(getSignature.type)}\n\n${signature(getSignature, { ...options, hideTitle: true })}`;
  Object.assign(partials, { signature, signatures, constructor: signatures, accessor });
  return context;
}

/** Writes a page for each of `entryPoints` into `out`. */
async function writeReference(entryPoints, out) {
  const { Application, Converter, ReflectionKind } = await import('typedoc');
  const { MarkdownTheme } = await import('typedoc-plugin-markdown');
  const app = await Application.bootstrapWithPlugins({ ...OPTIONS, entryPoints, out });
  app.renderer.defineTheme(
    'compact',
    class extends MarkdownTheme {
      getRenderContext(page) {
        return compact(super.getRenderContext(page));
      }
    },
  );
  // A comment in any entry may name a class of the main one.
  app.converter.addUnknownSymbolResolver(({ symbolReference }, { project }) => {
    const names = symbolReference?.path?.map(({ path }) => path);
    const target = names && project.getChildByName(['multidict-native', ...names]);
    return target && { target };
  });
  // What a class inherits from a documented one stands there, and "Extends" leads to it.
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    const repeated = project
      .getReflectionsByKind(ReflectionKind.SomeMember)
      .filter(
        ({ flags, name, parent }) =>
          flags.isInherited &&
          parent?.extendedTypes?.some((base) =>
            base.reflection?.children?.some((child) => child.name === name),
          ),
      );
    for (const member of repeated) project.removeReflection(member);
  });

  const project = await app.convert();
  if (project) {
    app.validate(project);
    await app.generateOutputs(project);
  }
  if (app.logger.hasErrors() || app.logger.hasWarnings()) fail('TypeDoc found faults in the TSDoc');
}

module.exports = { writeReference };
