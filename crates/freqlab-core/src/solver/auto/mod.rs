pub struct Auto;
