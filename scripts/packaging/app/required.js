require('./work')(require('./modules')).then((backend) => console.log(JSON.stringify(backend)));
