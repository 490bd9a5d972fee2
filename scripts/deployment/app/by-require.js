require('./jobs.js')(require('./modules.js')).then((backend) =>
  console.log(JSON.stringify(backend)),
);
