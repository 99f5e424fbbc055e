from systemserver_services.sdk import SystemService


class CarService(SystemService):
    pass
