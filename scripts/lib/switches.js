/** Whether an environment switch is on, by the rule of the package's loader. */
const isOn = (name) => !/^(?:|0|false)$/i.test(process.env[name]?.trim() ?? '');

module.exports = { isOn };
